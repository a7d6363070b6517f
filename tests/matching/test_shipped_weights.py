"""A floor for the shipped weights of both graders, so that a bad retraining is noticed.

The sentences are composed and model-labelled.
"""

from dataclasses import replace

import numpy as np
import pytest

from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.matching.finder import find
from sandhi_index.matching.grading import word_grader
from sandhi_index.matching.headwords import grader as headword_grader
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term

# A query, a sentence that has it, and one that has its letters only inside other words.
WORDS = [
    ("ca", "gajāś ca vane caranti", "sa muner vacanaṃ śṛṇoti"),
    ("api", "bālo 'pi tad vetti", "sā kapilā dhenuḥ payo dadāti"),
    ("iti", "sa āgacchatīti dūto 'vadat", "tayoḥ prītir avardhata"),
    ("eva", "sa tatraiva nyavasat", "te devasya mandiraṃ gatāḥ"),
    ("tu", "anye tu gṛhaṃ yayuḥ", "tasya catvāraḥ putrāḥ"),
    ("hi", "sa hi sarvaṃ jānāti", "sa bhrātrā sahito yayau"),
    ("iva", "sa sūryam iva paśyati tam", "sa trīn divasān avasat"),
    ("naraH", "dhārmiko naraḥ sukhaṃ labhate", "vṛkṣe vānaraḥ phalam atti"),
    ("vanam", "te ghoraṃ vanaṃ prāviśan", "sa rājño bhavanaṃ prāviśat"),
    ("raTaH", "tasya ratho bhūmau papāta", "tasya manorathaḥ pūrṇo 'bhavat"),
    ("mAnam", "sa mānaṃ tyaktvā sukhī bhavati", "sa divyaṃ vimānam āruroha"),
    ("dAnam", "sa viprebhyo dānaṃ dadau", "vaidyo rogasya nidānaṃ vetti"),
    ("hAraH", "tasyāḥ kaṇṭhe hāraḥ śobhate", "loke vyavahāraḥ pravartate"),
    ("kAraRam", "tatra kiṃ kāraṇaṃ brūhi", "tad akāraṇam eva syāt"),
    ("jalam", "sa nadyā jalaṃ pibati", "sā netrayoḥ kajjalaṃ dhatte"),
    ("tena", "tena mārgeṇa te yayuḥ", "sa hastena phalaṃ jagrāha"),
    ("mama", "ayaṃ mama putraḥ", "sa grāmam agacchat"),
    ("yadA", "yadā sūrya udeti", "sa priyadārāḥ samāhvayat"),
    ("tava", "idaṃ tava gṛham", "sa tat karma kṛtavān"),
    ("rAjA", "tato rājovāca mantriṇam", "te purā jātāḥ kule"),
]
HEADWORDS = [
    ("gam", "te nagaram agacchan", "sa yogam āsthitaḥ"),
    ("nara", "narāṇāṃ dharma ucyate", "vānarāṇāṃ patir āha"),
    ("vana", "sa vaneṣu mṛgān hanti", "te bhavaneṣu śerate"),
    ("raTa", "sa rathena puraṃ yayau", "sa manorathena pūrṇaḥ"),
    ("hAra", "sā hāreṇa śobhate", "sa vyavahāreṇa jīvati"),
    ("dAna", "sa dānena svargaṃ yāti", "sa rogasya nidānaṃ vetti"),
    ("mAna", "sa mānena hīnaḥ", "sa vimānena divaṃ yayau"),
    ("jana", "sarve janās tatra sthitāḥ", "sa bhojanaṃ karoti"),
    ("kara", "sa kareṇa mukhaṃ spṛśati", "sa śaṃkareṇa dṛṣṭaḥ"),
    ("pati", "sā patyā saha yayau", "sa śatruṃ śapati krodhāt"),
    ("mati", "tasya matir dharme sthitā", "sa guruṃ praṇamati sadā"),
    ("rasa", "sa phalasya rasaṃ pibati", "sa śirasā guruṃ vavande"),
    ("mada", "sa madena mohitaḥ", "sa grāmam adahat"),
    ("tap", "sūryo divi tapati", "sa parvatapatiṃ dadarśa"),
    ("vad", "te satyaṃ vadanti", "tasyā vadanaṃ śobhate"),
    ("car", "mṛgā vane caranti", "sa ca rājā babhūva"),
    ("nam", "te guruṃ namanti", "sa vanam atigahanaṃ yayau"),
    ("kAla", "sa kālena mṛtaḥ", "sa śokālayaṃ viveśa"),
]
GRADERS = {
    "word": (WORDS, word_grader, "word_model"),
    "lemma": (HEADWORDS, headword_grader, "headword_model"),
}
LEAST_ACCURACY, MOST_BRIER_SCORE = 0.9, 0.07


def measure(kind):
    """Return the share of sentences graded rightly and the Brier score, with spaces and without."""
    errors, right = [], []
    for query, *sentences in GRADERS[kind][0]:
        for is_true, sentence in zip((True, False), sentences, strict=True):
            for text in (sentence, sentence.replace(" ", "")):
                hits = find(Term((query,), kind), [Letters.of([cells_of(text)])])
                assert len(hits), (query, text)
                errors.append((float(hits.score.max()) - is_true) ** 2)
                right.append(hits.likely.any() == is_true)
    return np.mean(right), np.mean(errors)


def passes(kind):
    accuracy, brier_score = measure(kind)
    print(f"{kind}: accuracy {accuracy:.3f}, Brier score {brier_score:.3f}")
    return accuracy >= LEAST_ACCURACY and brier_score <= MOST_BRIER_SCORE


@pytest.mark.parametrize("kind", GRADERS)
def test_the_shipped_weights_reach_the_floor(kind):
    assert passes(kind)


def shuffled(weights):
    return np.random.default_rng(0).permutation(weights.ravel()).reshape(weights.shape)


@pytest.mark.parametrize(
    ("array", "damage"), [("linear", np.negative), ("embeddings", shuffled), ("first", shuffled)]
)
@pytest.mark.parametrize("kind", GRADERS)
def test_damaged_weights_fall_below_the_floor(kind, array, damage, monkeypatch):
    _, module, loader = GRADERS[kind]
    model = getattr(module, loader)()
    damaged = replace(model, **{array: damage(getattr(model, array))})
    monkeypatch.setattr(module, loader, lambda: damaged)
    assert not passes(kind)
