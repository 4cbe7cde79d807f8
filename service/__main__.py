"""`python -m service` is the `breakerrank` command."""

from service.cli import main

main(prog_name="breakerrank")
