"""Gives the run's seed to each generator that would take one from the system."""
from __future__ import annotations

import random
from types import ModuleType
from typing import Any, Callable

from .hooks import after_import, replace_method


def install(seed: int) -> None:
    source = random.Random(f"gabp {seed}")

    def reseed(real: Callable[..., None], generator: random.Random, a: Any = None, *args: Any, **named: Any) -> None:
        real(generator, source.getrandbits(64) if a is None else a, *args, **named)

    def seed_numpy(numpy_random: ModuleType) -> None:
        # A source of its own, since pygame loads numpy on some machines and not on others.
        numpy_random.bit_generator.randbits = random.Random(f"numpy {seed}").getrandbits
        numpy_random.seed(seed)

    replace_method(random.Random, "seed", reseed)
    random.seed = random._inst.seed
    random.seed(seed)
    after_import("numpy.random", seed_numpy)
