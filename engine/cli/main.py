"""Choose the subcommand, and turn refusals into a message and exit status 2."""

import argparse
import atexit
import gc
import json
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

import waitfront

_COMMANDS = ("serve", "solve", "compare", "sweep", "fit", "plan", "publish", "worker")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    # Until the command runs, Ctrl-C just ends the process. In an import it would print a traceback.
    if is_interruptible := arguments is None and signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    if arguments is None and words[0] == "solve":  # this process answers one question and ends
        gc.set_threshold(500_000)  # imports make little garbage, but set off one collection after another
        atexit.register(gc.freeze)  # and the last one frees what is about to end anyway
    parser = argparse.ArgumentParser(
        prog="waitfront", description="What a queue can achieve. With no command, start the dashboard."
    )
    parser.add_argument("--version", action="version", version=waitfront.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in words[:1] if words[0] in _COMMANDS else _COMMANDS:  # the others would load every model
        import_module(f".{command}", __package__).add_to(commands.add_parser)
    options = parser.parse_args(words)
    try:
        if is_interruptible:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        status = int(import_module(f".{words[0]}", __package__).run(options) or 0)
        sys.stdout.flush()
    except waitfront.WaitfrontError as refusal:
        as_json = "--json" in words
        print(json.dumps(refusal.to_dict()) if as_json else f"{refusal.code}: {refusal}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
