"""Feed the parsers changed inputs. All but an answer or a refusal, within the caps, is a crash."""

import argparse
import resource
import signal
import sys
import time
import traceback
from itertools import count
from random import Random

from lotwise_jobs.redis_url import RedisUrlError
from lotwise_schemas import InvalidInput
from tests.fuzz.targets import TARGETS

_MOST_BYTES = 2 * 2**30
_MOST_SECONDS = 2


class TooSlow(BaseException):
    """No `Exception`, which a reader would take for a damaged file."""


def _give_up(*_):
    raise TooSlow(f"over {_MOST_SECONDS} s of CPU")


def _crash(read, given):
    signal.setitimer(signal.ITIMER_PROF, _MOST_SECONDS)
    try:
        read(given)
    except (InvalidInput, RedisUrlError) as refusal:
        str(refusal)
    except (Exception, TooSlow) as error:
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def _fuzz(name, first, seconds):
    """How many different crashes it found. Each is printed once, with the seed that repeats it."""
    places, end = set(), time.process_time() + seconds
    for seed in count(first):
        if error := _crash(*TARGETS[name](Random(seed))):
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "lotwise" in frame.filename] or frames
            if (place := (type(error), own[-1].filename, own[-1].lineno)) not in places:
                places.add(place)
                print(f"ONLY={name} SEED={seed}: {error!r:.200}")
                print(*traceback.format_list(own[-2:]), sep="")
        if time.process_time() > end:
            break
    print(f"{name}: {seed - first + 1:,} inputs, {len(places)} crashes", flush=True)
    return len(places)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TARGETS, default=TARGETS)
    parser.add_argument("--seed", type=int, default=1, help="of the first input")
    parser.add_argument("--seconds", type=float, default=20, help="of CPU, for each target")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    signal.signal(signal.SIGPROF, _give_up)
    sys.exit(bool(sum(_fuzz(name, options.seed, options.seconds) for name in options.only)))


main()
