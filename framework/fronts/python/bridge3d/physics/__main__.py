"""The program `bridge3d-physics`."""

import argparse

from bridge3d.driver import serve
from bridge3d.physics import Physics


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bridge3d-physics", description='A driver on MuJoCo, for <executor plugin="process" describe="true">.'
    )
    parser.add_argument("--friction", type=float, default=0.6, help="of every contact (default: %(default)s)")
    try:
        physics = Physics(friction=parser.parse_args().friction)
    except ValueError as error:
        parser.error(str(error))
    serve(physics)


if __name__ == "__main__":
    main()
