"""The `cloe` command, also as `python -m backend`."""

from backend.runtime import master
from backend.runtime.garbage import collect_less_often


def main() -> None:
    collect_less_often()
    master.resume()
    from backend import cli

    cli.main()


if __name__ == "__main__":
    main()
