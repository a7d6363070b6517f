import copy
import pickle
import re

import pytest
from whoosh import fields, qparser
from whoosh.query import And, FuzzyTerm, NumericRange, Or, Phrase, Prefix, Term
from whoosh_hosts import schema_with

from sandhi_index import QueryError, SandhiField, SandhiPlugin, SandhiQueryParser
from sandhi_index.plugin.queries import Near, Scope
from sandhi_index.plugin.syntax import ExactPlugin, NearPlugin, StrictPlugin
from sandhi_index.query import limits

SCHEMA = schema_with("column")


def parse(text, **options):
    return SandhiQueryParser("body", SCHEMA, **options).parse(text)


def shape(text, **options):
    return str(parse(text, **options)).replace("body:", "")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("dharmaḥ", ("DarmaH",)),
        ("धर्मः", ("DarmaH",)),
        ("dharmaH", ("DarmaH",)),
        ("नम:", ("namaH",)),
        ("दु:खम्", ("duHKam",)),
        ('"tat tvam asi"', ("tat", "tvam", "asi")),
        ("“tat tvam asi”", ("tat", "tvam", "asi")),
        ('" tat tvam "', ("tat", "tvam")),
        ("\"so 'ham te 'pi\"", ("so", "'ham", "te", "'pi")),
        ("'ham", ("'ham",)),
        ("dharm*", ("Darm*",)),
        ("*kṣetre", ("*kzetre",)),
        ("dh?rma", ("D?rma",)),
        ("kR^iShNa", ("kfzRa",)),
        ("pa~nca", ("paYca",)),
        ("k.r.s.na.h", ("kfzRaH",)),
        ('"siva', ("Siva",)),
        ('ga"ngaa', ("gaNgA",)),
        ('"sa gacchati"', ("sa", "gacCati")),
        ('""siva uvaaca"', ("Siva", "uvAca")),
        ('"nama.h "sivaaya"', ("namaH", "SivAya")),
        ("body:dharmaḥ", ("DarmaH",)),
        (" ((dharmaḥ))\n", ("DarmaH",)),
        ("dharmaḥ".encode(), ("DarmaH",)),
    ],
)
def test_a_word_or_phrase_is_one_term(typed, words):
    assert parse(typed).term.words == words


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ aśvaḥ", "(gajaḥ AND aśvaḥ)"),
        ("gajaḥ AND aśvaḥ OR nadī", "((gajaḥ AND aśvaḥ) OR nadī)"),
        ("gajaḥ OR aśvaḥ NOT nadī", "((gajaḥ OR aśvaḥ) AND NOT nadī)"),
        ("gajaḥ AND NOT(aśvaḥ OR nadī)", "(gajaḥ AND NOT (aśvaḥ OR nadī))"),
        ("gajaḥ ANDNOT aśvaḥ", "(gajaḥ AND NOT aśvaḥ)"),
        ("gajaḥ NEAR/5 aśvaḥ OR nadī", "((gajaḥ NEAR/5 aśvaḥ) OR nadī)"),
        ("gajaḥ NEAR/5 aśvaḥ NEAR/0 nadī", "((gajaḥ NEAR/5 aśvaḥ) NEAR/0 nadī)"),
        ('(gajaḥ OR aśvaḥ) NEAR/9 "vane ca"', '((gajaḥ OR aśvaḥ) NEAR/9 "vane ca")'),
        ('exact:(gajo OR "aśvo dhāvati")', '(exact:gajo OR exact:"aśvo dhāvati")'),
        ("exact:body:gajo body:exact:aśvo", "(exact:gajo AND exact:aśvo)"),
        ("gajaḥ^2 OR (aśvaḥ nadī)^0.5", "(gajaḥ^2.0 OR (aśvaḥ AND nadī))"),
        ('"siva "sakti', '("siva AND "sakti)'),
        ('"siva OR "tat tvam"', '("siva OR "tat tvam")'),
        ('"siva OR "sa eva"', '("siva OR "sa eva")'),
        ("'ham te'", "(('ham OR ham) AND te')"),
    ],
)
def test_operators_and_brackets(typed, expected):
    assert shape(typed) == expected


@pytest.mark.parametrize("typed", ["loose:Krishna", "loose:krishna", "loose:kṛishṇa"])
def test_loose_words_are_plain_lower_case(typed):
    assert (parse(typed).term.kind, parse(typed).term.words) == ("loose", ("krishna",))


@pytest.mark.parametrize("typed", ["√gam", "√गम्", "lemma:√gam"])
def test_the_root_sign_means_lemma(typed):
    assert parse(f"vane vasati {typed} sadā") == parse("vane vasati lemma:√gam sadā")


def test_options_reach_the_term():
    query = parse("rAma", rules="paper", scheme="Harvard-Kyoto", likely=True)
    assert (query.term.rules, query.scheme, query.likely) == ("paper", "hk", True)
    with pytest.raises(QueryError, match="all or paper"):
        parse("rāma", rules="some")


def test_scopes_keep_their_text_as_typed():
    query = parse('gajaḥ work:"Yoga Sūtra 2" author:(Kālidāsa OR bāṇa)', scopes=("work", "author"))
    authors = Or([Scope("author", "Kālidāsa"), Scope("author", "bāṇa")])
    assert query == And([parse("gajaḥ"), Scope("work", "Yoga Sūtra 2"), authors])


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "empty"),
        (" \t\n", "empty"),
        ('"tat tvam', "quotation mark"),
        ('tat tvam"', "quotation mark"),
        ('"tat" "tvam', "quotation mark"),
        ("(gajaḥ", "never closed"),
        ("gajaḥ)", "no opening"),
        (")gajaḥ(", "no opening"),
        ("gajaḥ ()", "brackets is empty"),
        ("gajaḥ AND", "AND needs a word on each side"),
        ("OR gajaḥ", "OR needs a word on each side"),
        ("(gajaḥ OR) nadī", "OR needs a word on each side"),
        ("gajaḥ AND OR nadī", "needs a word on each side"),
        ("gajaḥ NOT", "NOT needs a word after it"),
        ("NOT NOT gajaḥ", "NOT needs a word after it"),
        ("gajaḥ NEAR/5", "NEAR/5 needs a word on each side"),
        ("gajaḥ NEAR/5 NOT nadī", "NEAR/5 needs a word on each side"),
        ("gajaḥ NEAR nadī", "number of syllables"),
        ("gajaḥ NEAR/x nadī", "number of syllables"),
        ("gajaḥ NEAR/-1 nadī", "number of syllables"),
        ("gajaḥ NEAR/5 title:notes", "NEAR needs Sanskrit words"),
        ("stam:rājan", '"stam:" is no prefix. Use one of exact:, stem:, lemma:'),
        ("work:gītā gajaḥ", '"work:" is no prefix'),
        ("exact: gajo", "right after it"),
        ("exact:", "right after it"),
        ("exact:loose:gajo", "right after it"),
        ("title: notes", "right after it"),
        ('stem:"mahā rājan"', "takes one word"),
        ("stem:rāj*", "no wildcards"),
        ("loose:k2", "only letters"),
        ('"gajo vane"~3', "use NEAR"),
        ("body:[a TO c]", "no ranges"),
        ("привет", "Sanskrit"),
        (b"title:caf\xe9", "no text"),
    ],
)
def test_bad_input_gets_one_clear_line(typed, message):
    with pytest.raises(QueryError, match=message) as error:
        parse(typed)
    assert str(error.value).isprintable()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda n: "gajaḥ".ljust(n), limits.MAX_LENGTH),
        (lambda n: "exact:" + ("gaja" * n)[:n], limits.MAX_TERM_LENGTH),
        (lambda n: " OR ".join(["gajaḥ"] * n), limits.MAX_TERMS),
        (lambda n: "(" * n + "gajaḥ" + ")" * n, limits.MAX_DEPTH),
        (lambda n: "gajaḥ" + " NEAR/1 nadī" * n, limits.MAX_DEPTH),
        (lambda n: f"gajaḥ NEAR/{n} nadī", limits.MAX_DISTANCE),
    ],
)
def test_each_limit_is_exact_and_named(make, limit):
    assert "gaja" in str(parse(make(limit)))
    with pytest.raises(QueryError, match=f"{limit}|{limit:,}"):
        parse(make(limit + 1))


@pytest.mark.parametrize(
    "typed",
    [
        "year:[1900 TO 1950]",
        "year:1910",
        "shelf:S-1",
        "shelf:'S 1'",
        "title:Elephants",
        "title:eleph*",
        "title:el?ph*t^2",
        'title:"collected notes"~2',
        "title:(elephant OR (notes collected))",
        "title:stem:notes",
        "NOT title:notes",
        "*:*",
    ],
)
def test_other_fields_parse_as_in_stock_whoosh(typed):
    assert parse(typed) == qparser.QueryParser("body", SCHEMA).parse(typed)


def test_sanskrit_within_another_fields_bracket():
    assert parse("title:(notes body:'ham) te") == And([Term("title", "notes"), parse("'ham"), parse("te")])


def test_several_fields_with_boosts():
    schema = fields.Schema(verse=SandhiField(), gloss=SandhiField(), title=fields.TEXT())
    boosts = {"verse": 2.0, "title": 3.0}
    host = qparser.MultifieldParser(["verse", "gloss", "title"], schema, boosts)
    host.add_plugin(SandhiPlugin())
    for parser in host, SandhiQueryParser(["verse", "gloss", "title"], schema, fieldboosts=boosts):
        assert str(parser.parse("gajaḥ")) == "(verse:gajaḥ^2.0 OR gloss:gajaḥ OR title:gajaḥ^3.0)"
        assert str(parser.parse("exact:gajo")) == "(verse:exact:gajo^2.0 OR gloss:exact:gajo)"
        assert parser.parse("gaj*")[2] == Prefix("title", "gaj", boost=3.0)
        assert parser.parse("1900") == Term("title", "1900", boost=3.0)
        assert parser.parse('"quick fox"') == Phrase("title", ["quick", "fox"], boost=3.0)
        assert parser.parse('"quick fox"~2') == Phrase("title", ["quick", "fox"], slop=2, boost=3.0)
        for typed, message in ('"gajo vane"~2', "use NEAR"), ('"gajo vane', "quotation mark"):
            with pytest.raises(QueryError, match=message):
                parser.parse(typed)
        assert [near.fieldname for near in parser.parse("gajaḥ NEAR/3 nadī")] == ["verse", "gloss"]


def test_ordinary_fields_are_sanskrit_by_default_or_by_name():
    schema = schema_with("stored text")
    assert str(SandhiQueryParser(["title", "body"], schema).parse("Gajaḥ")) == "(title:Gajaḥ OR body:Gajaḥ)"
    named = SandhiQueryParser(["title", "body"], schema, fields=["body"]).parse("Gajaḥ")
    assert named == Or([Term("title", "gajaḥ"), parse("gajaḥ")])
    assert SandhiQueryParser("shelf", schema).parse("S-1") == Term("shelf", "S-1")
    assert SandhiQueryParser("body", None).parse("gajaḥ") == parse("gajaḥ")


def test_fields_that_a_schema_names_by_a_pattern():
    schema = fields.Schema(title=fields.TEXT())
    schema.add("*_sa", SandhiField(), glob=True)
    assert SandhiQueryParser("title", schema).parse('gloss_sa:"gajo vane"').term.words == ("gajo", "vane")


def test_the_plugin_works_beside_a_hosts_other_plugins():
    parser = qparser.QueryParser("body", schema_with("stored text"), group=qparser.OrGroup)
    parser.add_plugins([SandhiPlugin(), qparser.FuzzyTermPlugin(), qparser.GtLtPlugin()])
    parser.add_plugin(qparser.FieldAliasPlugin({"body": ["text"], "title": ["name"]}))
    parser.replace_plugin(qparser.OperatorsPlugin(And="&", Or=r"\|"))
    assert parser.parse("text:pa~nca name:Notes") == Or([parse("pañca"), Term("title", "notes")])
    assert parser.parse("gajaḥ&nadī") == parse("gajaḥ nadī")
    assert parser.parse("gaja~") == FuzzyTerm("body", "gaja", prefixlength=0)
    assert isinstance(parser.parse("year:>1900"), NumericRange)
    assert isinstance(parser.parse("exact:gajo NEAR/2 nadī"), Near)
    assert parser.parse("(gajaḥ") == parse("gajaḥ")  # the host's parser stays as forgiving as it was
    with pytest.raises(QueryError, match="NOT needs a word"):
        parser.parse("NOT | gajaḥ")  # where Whoosh raises IndexError


def test_plus_and_minus():
    parser = qparser.SimpleParser("body", SCHEMA)
    parser.add_plugin(SandhiPlugin())
    assert parser.parse("vana-gajaḥ -nadī") == parse("vana-gajaḥ NOT nadī")


def test_a_host_can_remove_each_piece_of_syntax():
    parser = SandhiQueryParser("body", SCHEMA)
    parser.remove_plugin_class(ExactPlugin)
    with pytest.raises(QueryError, match="Use one of stem:, lemma:"):
        parser.parse("exact:gajo")
    parser.remove_plugin_class(StrictPlugin)
    assert parser.parse("(gajaḥ AND") == parse("gajaḥ")
    parser.remove_plugin_class(NearPlugin)
    assert parser.parse("title:(far NEAR/2 wide)") == qparser.QueryParser("title", SCHEMA).parse(
        "far NEAR/2 wide"
    )
    parser.remove_plugin_class(SandhiPlugin)
    assert isinstance(parser.parse('"gajo vane"'), Phrase)


def test_a_field_comes_before_a_prefix_of_its_name():
    schema = fields.Schema(body=SandhiField(), stem=fields.ID())
    assert SandhiQueryParser("body", schema).parse("stem:rājan") == Term("stem", "rājan")


def test_a_stock_parser_gets_sandhi_from_the_field():
    assert qparser.QueryParser("body", SCHEMA).parse("gajaḥ^2") == parse("gajaḥ^2")


@pytest.mark.parametrize("everything", ["*:*", "*", "body:*"])
def test_a_word_survives_beside_everything(everything):
    assert re.fullmatch(r"\(gajaḥ AND (\*:)?\* AND nadī\)", shape(f"(gajaḥ {everything}) nadī"))


@pytest.mark.parametrize("typed", ["gajaḥ", 'exact:"gajo vane"^2', "gajaḥ NEAR/3 nadī", "gajaḥ NOT nadī"])
def test_queries_compare_hash_copy_pickle_and_print(typed):
    query = parse(typed)
    twins = [
        parse(typed),
        copy.copy(query),
        query.copy(),
        pickle.loads(pickle.dumps(query)),
        parse(str(query)),
    ]
    assert all(twin == query and not twin != query and hash(twin) == hash(query) for twin in twins)  # noqa: SIM202
    assert query.normalize() == query.accept(lambda part: part) == query
    assert query.with_boost(5.0) != query
    assert query != parse("aśvaḥ")
    assert "gaj" in repr(query)


def test_equal_words_are_equal_in_any_script_and_unequal_in_any_other_way():
    assert parse("gajaḥ") == parse("गजः")
    others = [
        parse("exact:gajaḥ"),
        parse("gajaḥ", likely=True),
        parse("gajaḥ", rules="paper"),
        Term("body", "gajaḥ"),
    ]
    assert len({parse("gajaḥ"), *others}) == 5
    assert repr(parse("exact:gajo^2")) == "SandhiTerm('body', 'gajo', kind='exact', boost=2.0)"
