#include "files/mesh/assimp/parse_mesh.hpp"

#include <assimp/Importer.hpp>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <span>

void bridge3d_parse_mesh(const char* file, bridge3d::Mesh* mesh, std::string* error) {
    Assimp::Importer importer;
    // Left alone, Assimp turns a DAE file so that y is up, and draws a skeleton for one that has no mesh.
    importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
    importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer.SetPropertyInteger(AI_CONFIG_PP_RVC_FLAGS, aiComponent_NORMALS | aiComponent_TANGENTS_AND_BITANGENTS |
                                                            aiComponent_COLORS | aiComponent_TEXCOORDS);
    const aiScene* parsed =
        importer.ReadFile(file, aiProcess_ValidateDataStructure | aiProcess_RemoveComponent | aiProcess_Triangulate |
                                    aiProcess_PreTransformVertices | aiProcess_JoinIdenticalVertices);
    if (parsed == nullptr) {
        *error = importer.GetErrorString();
        return;
    }
    for (const aiMesh* part : std::span(parsed->mMeshes, parsed->mNumMeshes)) {
        // Points and lines are left out, and so are the vertices that only they use.
        constexpr std::uint32_t unused = UINT32_MAX;
        std::vector<std::uint32_t> renumbered(part->mNumVertices, unused);
        const auto corner = [&](unsigned index) {
            if (renumbered[index] == unused) {
                renumbered[index] = static_cast<std::uint32_t>(mesh->vertices.size());
                const aiVector3D& vertex = part->mVertices[index];
                mesh->vertices.emplace_back(vertex.x, vertex.y, vertex.z);
            }
            return renumbered[index];
        };
        for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
            if (face.mNumIndices == 3) {
                mesh->triangles.push_back(
                    {corner(face.mIndices[0]), corner(face.mIndices[1]), corner(face.mIndices[2])});
            }
        }
    }
}
