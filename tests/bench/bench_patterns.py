"""Training time of the paper's three classifiers on 2,400 simulated windows."""

import numpy as np
from gnuradio.breath.training import comparison, examples, windows


def main():
    people = list(examples.acted(29, seed=1))
    train, test = windows.split_by_subject(
        people, windows.feature_windows, 0, np.random.default_rng(1)
    )
    train = train[np.arange(len(train.x)) < 2400]
    scores = comparison.compare(train, test, seed=1)
    print(f"{len(train.x)} windows to train, {len(test.x)} of other people to test")
    for name, score in scores.items():
        ratio = score.training_s / scores["extra trees"].training_s
        print(f"{name:22} {score.accuracy:6.1%} {score.training_s:6.2f} s  {ratio:5.1f} times")
