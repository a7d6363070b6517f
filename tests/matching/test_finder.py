import pytest

from sandhi_index import QueryError
from sandhi_index.analyzers.normalise import analyze
from sandhi_index.analyzers.scripts.output import render
from sandhi_index.analyzers.scripts.typed import read_typed
from sandhi_index.matching import finder
from sandhi_index.matching.kernel.letters import Letters
from sandhi_index.matching.terms import Term


def found(query, text, kind="word", rules="all", **options):
    words = tuple(query.split()) if kind == "loose" else read_typed(query).words
    return finder.find(Term(words, kind, rules), [Letters.of([analyze(text).cells])], **options)


def marked(query, text, *more, **options):
    hits = found(query, text, *more, **options)
    spans = [analyze(text).span(start, end) for start, end in zip(hits.start, hits.end, strict=True)]
    return [text[start:end] for start, end in spans]


def readings(*arguments):
    hits = found(*arguments)
    return [hits.readings[number] for number in hits.reading]


@pytest.mark.parametrize(
    ("query", "text", "expected"),
    [
        ("asamardhiḥ", "tasyāsamarddhir abhavat", ["āsamarddhir"]),
        ("iti", "itīti", ["itī", "īti"]),
        ("ca", "ca rājā", ["ca"]),
        ("ca", "ca chāyā", ["ca"]),
        ("mahā", "maharṣiḥ", ["mahar"]),
        ("tat", "tac chrutvā", ["tac"]),
        ("śrutvā", "tac chrutvā", ["chrutvā"]),
        ("sat", "sajjyotiḥ", ["sajj"]),
        ("api", "'pi gacchati", ["'pi"]),
        ("api", "tathā 'pi", ["ā 'pi"]),
        ("akṣamālā", "मुद्राऽक्षमाला", ["ाऽक्षमाला"]),
        ("api", "pi gacchati", []),
        ("api", "kapiḥ", ["api"]),
        ("tān", "tāṃ lokān", ["tāṃ"]),
        ("saṃnyāsaḥ", "sannyāso na sanyāsaḥ", ["sannyāso", "sanyāsaḥ"]),
        ("vanam", "vanaṃ", ["vanaṃ"]),
        ("agniḥ", "iti agnir", ["agnir"]),  # the sandhi is with the next passage
        ("rāmaḥ", "rāma", []),
        ("devāḥ", "devā", []),
        ("rāmaḥ", "rāmo | gacchati", ["rāmo"]),
        ("rāmalakṣmaṇau", "rāma | lakṣmaṇau", []),
        ("rāma lakṣmaṇau", "rāma | lakṣmaṇau", ["rāma | lakṣmaṇau"]),
        ("vāc atra", "vāk | atra", ["vāk | atra"]),
        ("rājan tatra", "rājan | tatra", ["rājan | tatra"]),
        ("vāc hi atra", "vāgghyatra", ["vāgghyatra"]),
        ("ca ā ihi", "cehi", ["cehi"]),
        ("naḥ agne", "no agne", ["no agne"]),
        ("so 'ham", "so ham", ["so ham"]),
        ("vanam", "āmravaṇam", ["vaṇam"]),
        ("vanam", "lavaṇam", []),  # no r to make the ṇ
        ("rāma ayanam", "rāmāyaṇam", ["rāmāyaṇam"]),
        ("dharm*", "adharmeṇa dhārmikaḥ", ["dharm"]),
        ("indr*", "devendreṇa", ["endr"]),
        ("*kṣetre", "dharmakṣetra iti", ["kṣetra"]),
        ("*kṣetre", "iti | kṣetre", ["kṣetre"]),
        ("dh?rma", "dharma dhārma dhrma", ["dharma", "dhārma"]),
        ("agn?ḥ", "agnir agneḥ agnim", ["agnir", "agneḥ"]),
        ("gaṅ?ā", "gaṅgā", ["gaṅgā"]),
        ("?āmaḥ", "iti | rāmo vadati", ["rāmo"]),
        ("dha*tre", "dharmakṣetre dhanaṃ kṣetre", ["dharmakṣetre"]),
        ("dharm* iti", "dharmeṇeti", ["dharmeṇeti"]),
        ("rāmaḥ *ti", "rāmo gacchati", ["rāmo gacchati"]),
    ],
)
def test_what_is_marked(query, text, expected):
    assert marked(query, text) == expected


@pytest.mark.parametrize(
    ("query", "text", "rules"),
    [
        ("rāmaḥ", "rāmaḥ karoti", ()),
        ("rāmaḥ", "rāmo gacchati", ("8.2.66", "6.1.114", "6.1.87")),
        ("rāmaḥ", "rāmo 'gacchat", ("8.2.66", "6.1.113", "6.1.87", "6.1.109")),
        ("iti", "cety āha", ("6.1.87", "6.1.77")),
        ("stomaḥ", "agniṣṭomaḥ", ("8.3.82", "8.4.41")),
        ("sthiraḥ", "yudhiṣṭhiraḥ", ("8.3.95", "8.4.41")),
        ("siñcati", "abhiṣiñcati", ("8.3.65",)),
        ("senaḥ", "hariṣeṇaḥ", ("8.3.106", "8.4.3", "8.4.2")),
        ("namati", "praṇamati", ("8.4.14", "8.4.2")),
        ("nakhā", "śūrpaṇakhā", ("8.4.3", "8.4.2")),
        ("ayanam", "rāmāyaṇam", ("6.1.101", "8.4.3", "8.4.2")),
        ("agram", "gavāgram", ("6.1.123", "6.1.101")),
        ("ayaḥ", "ayaskāraḥ", ("8.2.66", "8.3.15", "8.3.46")),
        ("namaḥ", "namaskāraḥ", ("8.2.66", "8.3.15", "8.3.40")),
        ("san", "sann acyutaḥ", ("8.3.32",)),
        ("tat śrutvā", "tac chrutvā", ("8.2.39", "8.4.40", "8.4.55", "8.4.63")),
    ],
)
def test_the_sutras_that_explain_a_hit(query, text, rules):
    assert [reading.rules for reading in readings(query, text)] == [rules]


def test_exact_folds_spelling_but_does_no_sandhi():
    assert marked("dharmo", "dharmmo dharmaḥ", "exact") == ["dharmmo"]
    assert marked("tān", "tān dṛṣṭvā tāṃś ca", "exact") == ["tān"]
    assert marked("ca iti", "ceti ca-iti", "exact") == ["ca-iti"]


def test_the_paper_s_rules_know_no_visarga():
    assert marked("iti", "cety āha", "word", "paper") == ["ety"]
    assert marked("rāmaḥ", "rāmo gacchati", "word", "paper") == []


def test_open_edges_stand_for_any_neighbour():
    assert marked("rāmaḥ", "rāma", open_edges=True) == ["rāma"]
    assert marked("tat", "tac", open_edges=True) == ["tac"]
    assert marked("aham", "ham", open_edges=True) == ["ham"]
    assert marked("rāmaḥ", "rāmam", open_edges=True) == []


def test_a_stem_is_found_once_in_each_case_form():
    assert len(found("rājan", "rājā rājño rājabhir rājaputraḥ rājyam", "stem")) == 4
    assert [reading.note for reading in readings("rājan", "tad rājabhir uktam", "stem")] == ["ins. pl."]


@pytest.mark.parametrize(
    ("query", "text", "real"),
    [
        ("krishna", "kṛṣṇārjunau", "kṛṣṇ"),
        ("krsna", "kṛṣṇeti", "kṛṣṇ"),
        ("shiva", "tac chivāya", "śiv"),
        ("shankara", "śaṃkarācāryaḥ", "śa"),
        ("geeta", "gītā", "gīt"),
        ("laxmi", "lakṣmīr", "lakṣm"),
        ("gyanam", "jñānaṃ ca", "jñānam"),
        ("rishih", "maharṣir uvāca", "ṛṣiḥ"),
        ("punah", "punar api", "punaḥ"),
        ("tat tvam asi", "tattvamasi", "tat tvam as"),
        ("nishpatih", "niṣpattir iti", "niṣpattiḥ"),
        ("chandrah", "candro bhāti", "candraḥ"),
    ],
)
def test_loose_finds_the_real_spelling(query, text, real):
    (reading,) = readings(query, text, "loose")
    assert render(reading.word).startswith(real)


def test_loose_keeps_letters_apart_that_differ_in_more_than_a_diacritic():
    assert marked("dharma", "darma karma", "loose") == []


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (Term(("*",)), "at least one letter"),
        (Term(("rAj*",), "stem"), "no wildcards"),
        (Term(("rAjan", "deva"), "stem"), "one word"),
        (Term(("qqq",), "loose"), "can't read"),
        (Term(("a*a*a*a*a*a",)), "at most 4"),
        (Term(("u",) * 40), "too many short words"),
    ],
)
def test_a_term_that_cannot_be_searched_says_why(term, message):
    with pytest.raises(QueryError, match=message):
        finder.check_term(term)


def test_too_many_hits_are_refused(monkeypatch):
    monkeypatch.setattr(finder, "MOST_HITS", 2)
    with pytest.raises(QueryError, match="longer word"):
        found("ca", "ca ca ca")


def test_no_texts_give_no_hits():
    assert len(finder.find(Term(("ca",)), [])) == len(finder.find(Term(("ca",)), [Letters.of([])])) == 0
