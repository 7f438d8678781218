"""The tasks. Their data are other people's; `shared.datasets` has the credits."""

from shared.bench.cases import Task
from shared.bench.tasks import fixed, groundroll, moveout, noise

TASKS = {
    "noise": Task(2, noise.cases, noise.draw),
    "groundroll": Task(2, groundroll.cases, groundroll.draw),
    "moveout": Task(2, moveout.cases, moveout.draw),
    "labelled": Task(1, lambda _: fixed.labelled()),
    "surface": Task(1, lambda _: fixed.surface()),
}
