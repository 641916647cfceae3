#include "files/scan/cloud.hpp"
#include "files/scan/image.hpp"
#include "framework/files/clouds.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

using namespace bridge3d;
using namespace bridge3d::testing;
using namespace std::string_literals;

TEST_CASE("Every spelling of a cloud gives the same points") {
    const std::vector<Vec3> points{{1.5, 2, 3}, {1.5, 2, 3}};
    const std::string lzf = "\x03"s + stored({9.F}) + "\x40\x03\x03" + stored({1.5F}) + "\x40\x03\x03" + stored({2.F}) +
                            "\x40\x03\x03" + stored({3.F}) + "\x40\x03";
    for (const std::string& file : {pcd_header(2, "ascii") + "9 1.5 2 3\r\n9 1.5 2 3",
                                    pcd_header(2, "binary") + stored({9.F, 1.5F, 2.F, 3.F, 9.F, 1.5F, 2.F, 3.F, 0.F}),
                                    pcd_header(2, "binary_compressed") + stored({28, 32}) + lzf}) {
        CHECK(scan::parse_pcd({file, "cloud"}) == points);
    }
    for (const char* file :
         {"1.5 2 3\n1.5\t2\t3", "2\n1.5, 2, 3, 255\n\n1.5, 2, 3, 255\n",
          "Scan of Monday\nid;Z;Y;X\n7;3;2;1,5\n;;;\n8;3;2;1,5", "//X Y Z\r1,5 2 3\r# again\r+1,5 2 3e0"}) {
        CAPTURE(file);
        CHECK(scan::parse_xyz({file, "cloud"}) == points);
    }
}

TEST_CASE("A PNG image of 16 bits keeps them, and its transparency") {
    const scan::Image image = scan::read_image(source_path("tests/fuzz/seeds/world/heights.png"));
    CHECK(image.shade(1, 0) == Approx(1001 / 65535.0));
    CHECK(image.opacity(0, 0) == 1);
    CHECK(image.opacity(0, image.rows - 1) == 0);
}

TEST_CASE("BMP and JPEG images are read, unless they are cut short") {
    const std::string file = source_path("tests/fuzz/seeds/world/halves."s + GENERATE("bmp", "jpg"));
    const scan::Image image = scan::read_image(file);
    CHECK(image.shade(0, 0) == Approx(0).margin(0.01));
    CHECK(image.shade(0, 15) == Approx(1).margin(0.01));
    const std::string bytes = file_text(file);
    CHECK_THROWS_WITH(scan::parse_image(bytes.substr(0, bytes.size() - 6), file), mentions("cut short"));
}

TEST_CASE("The unused fourth byte of a BMP's pixels is no transparency") {
    const std::string bytes = "BM" + stored({62, 0, 54, 40, 2, 1, 0x200001, 0, 8, 0, 0, 0, 0, 0xFFFFFF, 0});
    const scan::Image image = scan::parse_image(bytes, "map.bmp").value();
    CHECK(image.shade(0, 0) == 1);
    CHECK(image.opacity(0, 0) == 1);
}

TEST_CASE("Pixels that spell the signature of another image format are pixels") {
    std::string bytes = "P5 20 20 255\n" + std::string(400, '\xFF');
    bytes.replace(128, 4, "DICM");
    CHECK(scan::parse_image(bytes, "map.pgm").value().shade(0, 0) == 1);
}
