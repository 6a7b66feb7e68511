"""The paper's three classifiers, side by side."""

import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import require
from ..records import Pattern
from .windows import Rows

require("sklearn", debian="python3-sklearn", pip="scikit-learn")

from sklearn import ensemble, exceptions, metrics, neural_network, pipeline, preprocessing, tree  # noqa: E402

TREES = 80


@dataclass(frozen=True)
class Score:
    """`confusion` counts windows as [true, predicted], in the order of `Pattern`."""

    accuracy: float
    f1: float
    training_s: float
    confusion: list[list[int]]


def extra_trees(seed: int) -> Any:
    return ensemble.ExtraTreesClassifier(
        TREES, min_samples_leaf=3, max_features=0.35, class_weight="balanced", random_state=seed
    )


def compare(train: Rows, test: Rows, seed: int) -> dict[str, Score]:
    perceptron = neural_network.MLPClassifier((64,), max_iter=200, random_state=seed)
    classifiers = {
        "extra trees": extra_trees(seed),
        "decision tree": tree.DecisionTreeClassifier(random_state=seed),
        "multilayer perceptron": pipeline.make_pipeline(preprocessing.StandardScaler(), perceptron),
    }
    scores = {}
    for name, classifier in classifiers.items():
        start = time.process_time()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", exceptions.ConvergenceWarning)
            classifier.fit(train.x, train.labels)
        training_s = time.process_time() - start
        predicted = classifier.predict(test.x)
        scores[name] = Score(
            float(metrics.accuracy_score(test.labels, predicted)),
            float(metrics.f1_score(test.labels, predicted, average="macro")),
            training_s,
            metrics.confusion_matrix(
                test.labels, predicted, labels=[p.value for p in Pattern]
            ).tolist(),
        )
    return scores


def draw_confusion(scores: dict[str, Score], title: str, path: Path) -> None:
    figure = require("matplotlib.figure", debian="python3-matplotlib", pip="matplotlib").Figure(
        (15, 5.6), layout="constrained"
    )
    figure.suptitle(title)
    for axes, (name, score) in zip(
        figure.subplots(1, len(scores), sharey=True), scores.items(), strict=True
    ):
        shares = [[count / max(1, sum(row)) for count in row] for row in score.confusion]
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        for true, row in enumerate(score.confusion):
            for predicted, count in enumerate(row):
                colour = "white" if shares[true][predicted] > 0.5 else "black"
                axes.text(predicted, true, count or "", ha="center", va="center", color=colour)
        axes.set_xticks(range(len(Pattern)), list(Pattern), rotation=45, ha="right")
        axes.set_yticks(range(len(Pattern)), list(Pattern))
        axes.set(title=f"{name}: {score.accuracy:.1%}", xlabel="predicted")
    figure.axes[0].set_ylabel("true")
    figure.savefig(path, dpi=80)
