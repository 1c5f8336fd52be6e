"""Ways to depart from uniformity, as functions that `cs.power` can draw from."""

import numpy as np

import circstats as cs


def uniform(rng, shape):
    return cs.Angles(rng.random(shape), "turn")


def modes(count, kappa):
    """Equal von Mises modes, evenly spaced: the density is exp(κ cos(count θ))."""

    def draw(rng, shape):
        turns = rng.vonmises(0, kappa, shape) / (2 * np.pi) + rng.integers(count, size=shape)
        return cs.Angles(turns / count, "turn")

    return draw


def spike(rng, shape):
    """Each point has an 11% chance of lying in a spike 0.001 turn wide."""
    return cs.Angles(rng.random(shape) * np.where(rng.random(shape) < 0.11, 0.001, 1), "turn")


def empty_arc(rng, shape):
    """An arc of 7.2% of the circle holds no points."""
    return cs.Angles(rng.random(shape) * 0.928, "turn")


def clumps(rng, shape):
    """15% of the points each lie within 0.0001 turn of another."""
    turns, followers = rng.random(shape), round(0.15 * shape[1])
    turns[:, :followers] = turns[:, -followers:] + rng.uniform(-1e-4, 1e-4, (shape[0], followers))
    return cs.Angles(turns, "turn")


DEPARTURES = {
    "one broad mode": modes(1, 0.44),
    "three equal modes": modes(3, 0.7),
    "a narrow spike": spike,
    "an empty arc": empty_arc,
    "tight clumps": clumps,
    "two opposite modes": modes(2, 0.55),
}
