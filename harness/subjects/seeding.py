"""The same random numbers for a user's code, in every process and version."""

import random

import numpy as np


def seed_random(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
