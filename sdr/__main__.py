import gc

from sdr.helpers.quick_import import collector_paused


def run() -> None:
    """The `sdr` command in a process of its own."""
    # Looking through the loaded modules for garbage, now and at exit, would slow every search.
    gc.freeze()
    with collector_paused():
        from sdr.cli.main import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
