"""`python -m mtplug` is the `mtplug` command."""

from mtplug.cli.main import main

main()
