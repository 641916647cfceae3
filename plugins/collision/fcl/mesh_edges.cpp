#include "mesh_edges.hpp"

#include <bridge3d/files.hpp>
#include <bridge3d/parameters.hpp>

#ifdef BRIDGE3D_WITH_ASSIMP
#include <assimp/DefaultIOSystem.h>
#include <assimp/Importer.hpp>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <span>
#endif

namespace bridge3d::fcl_plugin {

std::vector<Edge> mesh_edges(const std::string& file, [[maybe_unused]] const Vec3& scale) {
    const auto fault = [&](const std::string& cause) {
        return SettingError("cannot use the mesh " + file + ": " + cause);
    };
#ifdef BRIDGE3D_WITH_ASSIMP
    struct NotingInputs final : Assimp::DefaultIOSystem {
        Assimp::IOStream* Open(const char* name, const char* mode) override {
            files::note_input(name);
            return DefaultIOSystem::Open(name, mode);
        }
    };
    Assimp::Importer importer;
    importer.SetIOHandler(new NotingInputs());
    importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    const aiScene* model = importer.ReadFile(file, aiProcess_ValidateDataStructure | aiProcess_PreTransformVertices);
    if (model == nullptr) {
        throw fault(importer.GetErrorString());
    }
    std::vector<Edge> edges;
    for (const aiMesh* mesh : std::span(model->mMeshes, model->mNumMeshes)) {
        for (const aiFace& face : std::span(mesh->mFaces, mesh->mNumFaces)) {
            const auto corner = [&](unsigned index) -> Vec3 {
                const aiVector3D& vertex = mesh->mVertices[face.mIndices[index % face.mNumIndices]];
                return Vec3(vertex.x, vertex.y, vertex.z).cwiseProduct(scale);
            };
            for (unsigned i = 0; i < face.mNumIndices; ++i) {
                edges.push_back({corner(i), corner(i + 1)});
            }
        }
    }
    if (edges.empty() || !std::ranges::all_of(edges, [](const Edge& edge) { return edge[0].allFinite(); })) {
        throw fault("it has no faces, or a vertex that is not a finite number");
    }
    return edges;
#else
    throw fault("to read meshes, install libassimp-dev and build with -DBRIDGE3D_WITH_ASSIMP=ON");
#endif
}

} // namespace bridge3d::fcl_plugin
