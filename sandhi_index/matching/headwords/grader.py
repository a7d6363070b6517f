"""The word grader's two stages, with weights of their own for the forms of headwords."""

from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from pathlib import Path

import numpy as np

from sandhi_index.analyzers.alphabet import Cells
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.grading import chances
from sandhi_index.matching.grading.features import Features
from sandhi_index.matching.grading.model import UNIT, Floats, Model, packaged
from sandhi_index.matching.grading.window import Places
from sandhi_index.matching.headwords.evidence import Evidence, readings_of

WEIGHTS = Path(__file__).with_name("weights")
HALVED = 1
"""The table of embeddings is half as long as the word grader's, so each hash loses this many bits."""

_DOUBT = 4 * UNIT
_SECOND_OPINION = 3 * UNIT
"""The word grader is asked too where the network's log odds are nearer to 0 than this."""
_OWN = [field.name for field in fields(Model) if field.name not in ("shifts", "entries")]


class HeadwordModel(Model):
    """Its vocabulary is the word grader's, and is not stored again."""

    @classmethod
    def load(cls, folder: Path) -> "HeadwordModel":
        try:
            own = {name: np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r")) for name in _OWN}
        except (OSError, ValueError, EOFError) as error:
            raise SandhiIndexError(
                f"the grader's weights in {folder} are missing or damaged. Install sandhi-index again."
            ) from error
        return cls(**own, shifts=packaged().shifts, entries=packaged().entries)

    def save(self, folder: Path) -> None:
        super().save(folder)
        for name in ("shifts", "entries"):
            (folder / f"{name}.npy").unlink()

    def _network(self, found: Features) -> Floats:
        return super()._network(found._replace(embedded=found.embedded >> np.uint32(HALVED)))


@cache
def packaged_model() -> HeadwordModel:
    return HeadwordModel.load(WEIGHTS)


def scores(
    cells: Cells, start: Places, end: Places, place: Places, form: Places, evidence: Sequence[Evidence]
) -> Floats:
    """For each find, the chance that it is its headword's. Rivals for one `place` stand together."""
    model = packaged_model()
    forms, as_words = readings_of(evidence, model.vocabulary)
    odds = model.at_a_glance(cells, start, end, form, forms)
    opens = np.diff(place, prepend=-1) != 0
    firsts, hit = np.flatnonzero(opens), opens.cumsum() - 1
    # The network is asked where a glance is unsure, or is sure of two rivals and so can't choose.
    contends = (odds > -_DOUBT) & (odds > np.maximum.reduceat(odds, firsts)[hit] - _DOUBT)
    is_contested = np.add.reduceat(contends, firsts, dtype=np.int64)[hit] > 1
    rows = np.flatnonzero(contends & ((odds < _DOUBT) | is_contested))
    odds[rows] = model.considered(cells, start[rows], end[rows], form[rows], forms)
    # The word grader has seen far more words' edges, and errs elsewhere, so the two do better than either.
    rows = rows[abs(odds[rows]) < _SECOND_OPINION]
    as_word = packaged().considered(cells, start[rows], end[rows], form[rows], as_words)
    odds[rows] = (odds[rows] + as_word) // 2
    return chances(odds, place)
