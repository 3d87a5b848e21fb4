"""A long search lets other threads run, and stops on `timeout` and on Ctrl-C."""

import signal
import threading
from itertools import combinations

import pytest

import sepcert

# No resolution proof that 25 pigeons do not fit into 24 holes is short.
NAMES = [[f"p{pigeon}_{hole}" for hole in range(24)] for pigeon in range(25)]
ENDLESS = "".join(
    [
        *(f"(declare-const {name} Bool)" for row in NAMES for name in row),
        *(f"(assert (or {' '.join(row)}))" for row in NAMES),
        *(f"(assert (not (and {a} {b})))" for hole in zip(*NAMES, strict=True) for a, b in combinations(hole, 2)),
    ]
)


def test_a_timeout_gives_unknown():
    answer = sepcert.empty(ENDLESS, timeout=0.1)
    assert (answer.verdict, answer.reason) == ("unknown", "the time limit was reached")
    assert answer._repr_html_() is None
    with pytest.raises(sepcert.Error, match="unknown"):
        answer.save("result.ron")


def test_ctrl_c_from_another_thread_stops_a_search():
    # The timer can only fire because the search has released the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        sepcert.empty(ENDLESS, timeout=60)
    assert sepcert.empty("examples/coins.ron").verdict == "empty"
