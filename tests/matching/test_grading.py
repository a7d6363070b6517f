import random
import shutil

import numpy as np
import pytest

from sandhi_index.analyzers.alphabet import KEY
from sandhi_index.analyzers.normalise import cells_of
from sandhi_index.errors import SandhiIndexError
from sandhi_index.matching.finder import find
from sandhi_index.matching.grading import features, model, vocabulary, word_grader
from sandhi_index.matching.grading.model import word_model
from sandhi_index.matching.grading.readings import hash_readings, look_up_readings
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term

WORDS = "rāmaḥ rāmo abhirāmaḥ ca iti prītiḥ 'pi api tatra vanaṃ gacchati devā devāś dharmakṣetre eva tad u |"
TERMS = [
    Term(("rAmaH",)),
    Term(("ca",)),
    Term(("u",)),
    Term(("api",)),
    Term(("iti", "ca")),
    Term(("Darmakzetre",)),
    Term(("dev*",)),
    Term(("rAmo",), "exact"),
    Term(("deva",), "loose"),
]


def word(letters, kind="word"):
    return Term(tuple(letters.split()), kind)


def hits(term, *passages):
    return find(term, [Letters.of(map(cells_of, passages))])


def random_passages(seed, count):
    chance = random.Random(seed)
    return [
        chance.choice([" ", " ", ""]).join(chance.choices(WORDS.split(), k=chance.randint(1, 12)))
        for _ in range(count)
    ]


@pytest.mark.parametrize(
    ("term", "passage"),
    [
        (word("rAmaH"), "tato rāmo 'pi vanaṃ jagāma"),
        (word("rAmaH"), "ततो रामोऽपि वनं जगाम"),
        (word("rAmaH"), "ततोरामोऽपिवनंजगाम"),
        (word("iti"), "sa gacchatīti śrutvā"),
        (word("ca"), "pitā mātā ca gṛhe tiṣṭhataḥ"),
        (word("api"), "adyāpi tatra janā vasanti"),
        (word("ASramam"), "sa muner āśramaṃ gatvā"),
        (word("Darma"), "sa dharma-śāstraṃ paṭhati"),
        (word("tat SrutvA"), "tac chrutvā rājā prāha"),
        (word("Darmakzetre"), "te dharmakṣetre tiṣṭhanti"),
        (word("rAjaputraH"), "tato rājaputro vanaṃ gataḥ"),
        (word("taTEva"), "sa tathaiva cakāra"),
        (word("Darmo"), "eṣa dharmo mahān smṛtaḥ"),
        (word("Darmo", "exact"), "eṣa dharmo mahān smṛtaḥ"),
        (word("Darm*"), "sa dharmeṇa prajāḥ pāti"),
        (word("*kzetre"), "te dharmakṣetre tiṣṭhanti"),
        (word("*kzetr*"), "te dharmakṣetre tiṣṭhanti"),
        (word("D?rmaH"), "eṣa dharmo mahān smṛtaḥ"),
        (word("krsnasya", "loose"), "te kṛṣṇasya kathāṃ śṛṇvanti"),
        (word("krishna", "loose"), "tataḥ kṛṣṇaś ciraṃ dadhyau"),
        (word("krishna", "loose"), "te kṛṣṇasya kathāṃ śṛṇvanti"),
        (word("shiva", "loose"), "te nityaṃ śivaṃ bhajanti"),
        pytest.param(
            word("shiva", "loose"),
            "te sadā śivaṃ bhajanti",
            marks=pytest.mark.xfail(reason="scores 0.38: Sadāśiva is one word in the gold", strict=True),
        ),
    ],
)
def test_the_word_itself_is_likely(term, passage):
    assert hits(term, passage).likely.tolist() == [True]


@pytest.mark.parametrize(
    ("term", "passage"),
    [
        (word("rAmaH"), "sa deśo 'bhirāmaḥ sadā"),
        (word("iti"), "tasya prītiḥ parā jātā"),
        (word("ca"), "sa vacanam abravīt"),
        (word("ca"), "सवचनमब्रवीत्"),
        (word("api"), "sa kapilo munir āha"),
        (word("eva"), "te devasya gṛhaṃ gatāḥ"),
        (word("nara"), "sa vānaraḥ phalam atti"),
        (word("vana"), "sa pavanaḥ sadā vāti"),
        (word("rAmo", "exact"), "sa deśo 'bhirāmo bhavati"),
        (word("van*"), "sa pavanaḥ sadā vāti"),
        (word("*deva"), "te devasya gṛhaṃ gatāḥ"),
    ],
)
def test_its_letters_inside_another_word_are_only_possible(term, passage):
    found = hits(term, passage)
    assert len(found)
    assert not found.likely.any()


@pytest.mark.parametrize(
    ("term", "passage", "reading"),
    [
        (word("krishna", "loose"), "tataḥ kṛṣṇo vanaṃ jagāma", "kfzRa"),
        (word("rAjan", "stem"), "sa rājñe dhanaṃ dadau", "rAjYe"),
        (word("rAjan", "stem"), "sa rājño gṛhaṃ gataḥ", "rAjYaH"),
        (word("rAjan", "stem"), "iti rājñoktaṃ vacaḥ", "rAjYA"),
    ],
)
def test_the_plausible_reading_is_shown(term, passage, reading):
    if term.kind == "stem":
        pytest.importorskip("vidyut")
    found = hits(term, passage)
    assert [found.readings[number].word for number in found.reading] == [reading]
    assert found.likely.all()


@pytest.mark.parametrize("term", TERMS, ids=str)
def test_a_score_is_the_same_to_the_bit_alone_and_among_other_passages(term):
    passages = random_passages(1, 3000)
    together = hits(term, *passages)
    numbers = np.unique(together.passage)[::-1][:25]
    assert len(numbers) == 25
    for number in numbers:
        alone = hits(term, passages[number])
        assert alone.score.tobytes() == together.score[together.passage == number].tobytes()
    assert 0 <= together.score.min() <= together.score.max() <= 1


@pytest.mark.parametrize("letters", ["rAmaH", "ca", "tatra", "gacCati", "Darmakzetre"])
def test_a_danda_counts_as_the_end_of_a_passage(letters):
    sentences = [text for text in random_passages(2, 400) if "|" not in text and text[0] != "'"]
    apart, joined = (
        hits(word(letters, "exact"), *sentences),
        hits(word(letters, "exact"), " | ".join(sentences)),
    )
    assert len(apart) > 10
    assert apart.score.tolist() == joined.score.tolist()


def test_the_readings_of_one_place_share_one_chance():
    cells = Letters.of([cells_of("tato rājñe dhanaṃ dadau")]).cells
    start = np.full(3, np.flatnonzero(cells)[4])
    readings = ["rAjYA", "rAjYe", "rAjYe"]
    finds = word_grader.Finds(word("rAjan", "stem"), cells, start, start + 5, start, np.arange(3), readings)
    merged, one, same = word_grader.score_words(finds)
    assert merged < one == same
    assert 0.9 < merged + one + same <= 1


def test_stretches_of_the_window_hash_as_the_vocabulary_does():
    class Recorder:
        def counts(self, hashes):
            self.hashes = set(hashes[:, 0].tolist())
            return np.zeros((2, *hashes.shape), np.uint8)

    cells = Letters.of([cells_of("mahārājādhirājasya puṇyakṣetre nivasataḥ sarvadā")]).cells
    start = int(np.flatnonzero(cells)[10])
    readings = look_up_readings(hash_readings([(TERMS[0], "rAmaH")]), model.word_model().vocabulary)
    for end in range(start + 3, start + 17):
        seen = Recorder()
        features.network_features(cells, np.array([start]), np.array([end]), np.array([0]), readings, seen)
        for first, last in [(start - 5, start), (start - 2, end), (start, end + 3), (end, end + 4)]:
            assert (
                int((KEY[cells[first:last]] * vocabulary.powers(1, last - first)).sum(dtype=np.uint32))
                in seen.hashes
            )


def test_the_vocabulary_knows_how_common_a_word_is():
    hashes = np.array([vocabulary.word_hash(text) for text in ("ca", "nakulaH", "kakakaka")], np.uint32)
    common, rare, unknown = model.word_model().vocabulary.counts(hashes)[0]
    assert common > rare > unknown == 0


def test_the_weights_are_whole_numbers_whose_sums_are_exact():
    packaged = model.word_model()
    for layer in (packaged.first, packaged.second, packaged.output):
        assert (layer == np.rint(layer)).all()
    assert packaged.largest_sum() < model.EXACT


def test_the_weights_take_at_most_ten_megabytes():
    assert 0 < sum(path.stat().st_size for path in model.WEIGHTS.iterdir()) <= 10_000_000


@pytest.mark.parametrize("kept", [None, 0, 50, 5000])
def test_missing_or_cut_weights_are_named(tmp_path, kept):
    folder = shutil.copytree(model.WEIGHTS, tmp_path / "weights")
    path = folder / "embeddings.npy"
    if kept is None:
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(SandhiIndexError, match=r"missing or damaged\. Install"):
        model.Model.load(folder)


def test_one_hash_is_counted_as_many_are():
    vocabulary = word_model().vocabulary
    hashes = np.random.default_rng(0).integers(1 << 32, size=20_000, dtype=np.uint32)
    counts = vocabulary.counts(hashes)[0].tolist()
    assert any(counts) and list(map(vocabulary.first_count, hashes.tolist())) == counts
