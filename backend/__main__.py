"""The `cloe` command, also as `python -m backend`."""

from backend import master


def main() -> None:
    master.resume()
    from backend import cli

    cli.main()


if __name__ == "__main__":
    main()
