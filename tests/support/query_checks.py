"""What must hold for any query text. The property test and fuzz/queries.py both check it."""

import pickle
import re
import warnings
from contextlib import suppress
from functools import cache

import numpy as np
from whoosh import qparser
from whoosh_hosts import TEXTS, index_of

from sandhi_index import QueryError, SandhiPlugin, SandhiQueryParser, SandhiWarning
from sandhi_index.matching.kernel.passage_sets import intersect
from sandhi_index.plugin.column import column_letters
from sandhi_index.plugin.queries import to_tree
from sandhi_index.query.evaluation import Corpus, evaluate

_VISIBLE = r"""
    gajaḥ aśvaḥ ca ā vane गजः नम: ऽ kRSNa pa~nca k.r.s.na R^i 'pi sa na notes 1900 TO
    AND OR NOT ANDNOT ANDMAYBE REQUIRE NEAR NEAR/3 NEAR/ *:*
    | || ॥ // ॥१२॥ Rm_1.12 (ChU 6.2.3) 1.12cd karoṣi? d(h)arma ‘ ’ , ! — … % < > ll √ quickly the
    date: ref: [-200 2.* lemma: root:
    exact: stem: loose: work: body: title: year: shelf: nothing:
    ( ) ( ) " " “ ” ' * ? ^ ^2 ~ ~2 : [ ] { } - + | / . \ ²
"""
PIECES = [*_VISIBLE.split(), *" " * 24, "-\n", *"\n\0\x1b\u0301\u200d\ud800"]


class _EveryOther(Corpus):
    def chosen_by(self, part, within):
        return intersect(np.arange(0, len(TEXTS), 2), within)


@cache
def _setting():
    index = index_of(TEXTS)
    host = qparser.MultifieldParser(["title", "body"], index.schema)
    host.add_plugin(SandhiPlugin())
    library = SandhiQueryParser("body", index.schema, scopes=("work", "date", "ref"))
    return index.searcher(), library, [SandhiQueryParser("body", index.schema), host]


@cache
def _forgiving():
    """A SandhiField and an ordinary field, each with its searcher and a parser that must never raise."""
    ours, ordinary = index_of(TEXTS), index_of(TEXTS, body="stored text")
    host = qparser.MultifieldParser(["year", "title", "body"], ordinary.schema)
    host.add_plugins([qparser.FuzzyTermPlugin(), SandhiPlugin(forgiving=True)])
    return (ours.searcher(), SandhiQueryParser("body", ours.schema, forgiving=True)), (
        ordinary.searcher(),
        host,
    )


def check_query(text):
    """The text gives a query that can be searched, or else one printable line. True if it gave a query."""
    searcher, library, hosts = _setting()
    for hosts_searcher, parser in _forgiving():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SandhiWarning)
            assert len(hosts_searcher.search(parser.parse(text), limit=None)) <= len(TEXTS)
    for parser in hosts:
        with suppress(QueryError), warnings.catch_warnings():
            warnings.simplefilter("error", SandhiWarning)
            query = parser.parse(text)
            assert len(searcher.search(query, limit=None)) <= len(TEXTS)
    try:
        query = library.parse(text)
        texts = column_letters(searcher.reader(), "body")
        hits = evaluate(to_tree(query), _EveryOther(texts))
    except QueryError as error:
        assert not re.search("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", str(error))
        assert 0 < len(str(error)) < 400
        return False
    places = list(zip(hits.passage.tolist(), hits.start.tolist(), strict=True))
    assert places == sorted(places)
    assert pickle.loads(pickle.dumps(query)) == query == library.parse(text)
    return True
