import gc
from argparse import ArgumentParser, Namespace

from attestary.api.cli.store_options import add_data_option, open_existing


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--check", action="store_true", help="change nothing; exit 1 if a live row differs")
    add_data_option(parser)


def run(arguments: Namespace) -> int:
    with open_existing(arguments) as services:
        gc.freeze()  # Or else each collection walks all that start-up made.
        gc.set_threshold(50_000)
        if not arguments.check:
            count = services.store.replay()
            services.refill_caches()
            print(f"Rebuilt the read models from {count} events.")
            return 0
        count, differences = services.store.check_replay()
    for model, stream, key in differences:
        print(f"Differs: {model}, stream {stream}" + (f", key {key}" if key else ""))
    verdict = "differ from the log. `attestary replay` rebuilds them" if differences else "agree with the log"
    print(f"Replayed {count} events: the read models {verdict}.")
    return 1 if differences else 0
