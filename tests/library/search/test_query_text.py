import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sandhi_index import QueryError
from sandhi_index.library.search.run import parse
from sandhi_index.plugin import library_syntax
from sandhi_index.query.tree import term_nodes


def outcome(read, query, scheme):
    try:
        tree = read(query, scheme=scheme)
    except QueryError as error:
        return str(error)
    return tree, [(one.typed, one.scheme) for one in term_nodes(tree)]


@pytest.mark.parametrize("letters", ["aāiukgtdnmrśsḥṃhzxf", "कतनरमअिाे्ंःऽ"])
@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(data=st.data(), scheme=st.sampled_from([None, "hk", "slp1"]))
def test_a_bare_word_is_read_as_the_parser_reads_it(letters, data, scheme):
    query = data.draw(st.text(letters, max_size=8))
    assert outcome(parse, query, scheme) == outcome(library_syntax.parse, query, scheme)
