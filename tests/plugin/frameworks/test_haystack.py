"""A Django site whose index Haystack's own engine wrote, searched by that engine and by ours."""

import pytest
from whoosh_hosts import framework

STOCK = "haystack.backends.whoosh_backend.WhooshEngine"
OURS = "sandhi_index.plugin.haystack.SandhiEngine"
BOOKS = {
    "reader": "vanagajo dhāvaty aśvaś ca <1904>",
    "tales": "तत्र गजस्तिष्ठति। अपरो गजो जलं पिबति।",
    "verse": "sītayā sahito vīraḥ phalamūlāśanaḥ sadā",
    "saying": "tat tvam asi, rāmaḥ. kiṃ karoṣi?",
    "gajo": "The elephant quickly danced",
}

pytestmark = pytest.mark.filterwarnings("ignore::sandhi_index.SandhiWarning")


@pytest.fixture(scope="module")
def search(tmp_path_factory):
    """Gives a connection's SearchQuerySet. Django's own groups stand in for a site's model."""
    django = framework("django")
    from django.conf import settings

    path = str(tmp_path_factory.mktemp("haystack"))
    settings.configure(
        INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "haystack"],
        HAYSTACK_CONNECTIONS={
            "default": {"ENGINE": OURS, "PATH": path, "SILENTLY_FAIL": False, "INCLUDE_SPELLING": True},
            "stock": {"ENGINE": STOCK, "PATH": path, "SILENTLY_FAIL": False},
            "titles": {"ENGINE": OURS, "PATH": path, "SANDHI": {"fields": ["text", "title"]}},
        },
    )
    haystack = framework("haystack")
    django.setup()
    from django.contrib.auth.models import Group
    from haystack import indexes
    from haystack.query import SearchQuerySet

    class BookIndex(indexes.SearchIndex, indexes.Indexable):
        text = indexes.CharField(document=True)
        title = indexes.CharField(model_attr="name", faceted=True)
        number = indexes.IntegerField(model_attr="pk")

        def get_model(self):
            return Group

        def prepare_text(self, group):
            return BOOKS[group.name]

    for alias in settings.HAYSTACK_CONNECTIONS:
        haystack.connections[alias].get_unified_index().build([BookIndex()])
    books = [Group(pk=number, name=name) for number, name in enumerate(BOOKS, 1)]
    haystack.connections["stock"].get_backend().update(BookIndex(), books)
    return lambda using="default": SearchQuerySet(using=using)


def titles(results):
    return {result.title for result in results}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("gajaḥ", {"reader", "tales"}),
        ("gajaḥ dhāvati", {"reader"}),
        ("rāmaḥ.", {"saying"}),
        ("kim karoṣi?", {"saying"}),
        ("gajaḥ 1904", {"reader"}),
        ("quickly dances", {"gajo"}),
        ("exact:gajas", {"tales"}),
        ("sahitaḥ vīraḥ phalamūlāśanaḥ sadā || 12 ||", {"verse"}),
        ("sahitaḥ vīraḥ phalamūlāśanaḥ sadā // Rm_1.12 //", {"verse"}),
    ],
)
def test_a_visitors_words(search, typed, expected):
    assert titles(search().auto_query(typed)) == titles(search().filter(content=typed)) == expected


def test_phrases_exclusions_facets_and_order(search):
    assert titles(search().auto_query('"gajaḥ tiṣṭhati"')) == {"tales"}
    assert titles(search().auto_query("gajaḥ -dhāvati")) == {"tales"}
    elephants = search().auto_query("gajaḥ")
    assert [result.title for result in elephants.order_by("-number")] == ["tales", "reader"]
    assert dict(elephants.facet("title").facet_counts()["fields"]["title"]).keys() == {"reader", "tale"}
    assert (
        titles(elephants.narrow("title_exact:reader")) == titles(elephants.filter(number__lt=2)) == {"reader"}
    )


@pytest.mark.parametrize("typed", ["“gajaḥ", "gajaḥ " * 900, "gajaḥ NEAR", "gajaḥ || 1 || ca"], ids=len)
def test_no_visitors_text_undoes_the_sites_filter(search, typed):
    assert titles(search().auto_query(typed).filter(title__exact="saying")) == set()


def test_only_the_document_field_has_sandhi_unless_the_site_names_others(search):
    assert titles(search().filter(title="gajaḥ")) == set()
    assert titles(search("titles").filter(title="gajaḥ")) == {"gajo"}


@pytest.mark.parametrize(
    "lookup",
    [
        {"title__in": []},
        {"title": ""},
        {"content": ""},
        {"title__in": ["reader", "verse"]},
        {"title__startswith": "ta"},
        {"content__contains": "uick"},
        {"content__fuzzy": "elefant"},
        {"content__exact": "tat tvam asi"},
        {"content": 'asi (( " : NEAR'},
        {"number__range": [2, 3]},
    ],
    ids=str,
)
def test_haystacks_own_queries_mean_what_they_did(search, lookup):
    assert titles(search().filter(**lookup)) == titles(search("stock").filter(**lookup))


def test_highlighting(search):
    def marked(typed):
        return {result.title: result.highlighted["text"] for result in search().auto_query(typed).highlight()}

    assert marked("gajaḥ 1904") == {"reader": ["vana<em>gajo</em> dhāvaty aśvaś ca &lt;<em>1904</em>&gt;"]}
    assert "<em>गजो</em>" in marked("gajaḥ")["tales"][0]
    assert marked("dances") == {"gajo": ["The elephant quickly <em>danced</em>"]}
