"""An engine for django-haystack: `"ENGINE": "sandhi_index.plugin.haystack.SandhiEngine"`.

It keeps the schema of Haystack's Whoosh engine, so a site's index needs no rebuilding.
"""

import re
from typing import Any

from haystack.backends import whoosh_backend
from haystack.constants import DJANGO_CT, DJANGO_ID

from sandhi_index.matching.terms import KINDS
from sandhi_index.plugin.highlighter import SandhiHighlighter
from sandhi_index.plugin.parser import SandhiPlugin
from sandhi_index.query.pasted import has_free_danda, without_references, words_in

_PREFIXED = re.compile(rf"(?:{'|'.join(KINDS)}):[^\s:()\"]+")


class SandhiSearchBackend(whoosh_backend.WhooshSearchBackend):
    """Haystack's Whoosh back end, with SandhiPlugin added to its parser.

    The connection's `SANDHI` option holds the plugin's arguments, such as `fields` and `likely`.
    """

    def __init__(self, connection_alias: str, **connection_options: Any) -> None:
        super().__init__(connection_alias, **connection_options)
        self._plugin = SandhiPlugin(**{"forgiving": True, **connection_options.get("SANDHI", {})})

    def setup(self) -> None:
        super().setup()
        self.parser.add_plugin(self._plugin)

    def _process_results(self, raw_page: Any, highlight: bool = False, **options: Any) -> Any:
        """Return Haystack's results, with sandhi hits marked if it asks for highlights."""
        found = super()._process_results(raw_page, highlight=highlight, **options)
        if highlight:
            self._highlight(found["results"], raw_page)
        return found

    def _highlight(self, results: list[Any], raw_page: Any) -> None:
        """Mark the sandhi hits in each result. Haystack itself marks only the words as typed."""
        highlighter = SandhiHighlighter(formatter=whoosh_backend.WhooshHtmlFormatter("em"))
        hits = {(hit[DJANGO_CT], hit[DJANGO_ID]): hit for hit in raw_page}
        for result in results:
            hit = hits[f"{result.app_label}.{result.model_name}", result.pk]
            if marked := highlighter.highlight_hit(hit, self.content_field_name):
                result.highlighted = {self.content_field_name: [marked]}


class SandhiSearchQuery(whoosh_backend.WhooshSearchQuery):
    """Haystack's Whoosh query builder, adapted to our prefixes and to pasted verses."""

    def clean(self, query_fragment: str) -> str:
        """Escape a user's input as Haystack does, but keep our prefixes and drop verse references.

        Haystack would quote the prefixes, and join a pasted line's references to its words by AND.
        """
        # To us these open a phrase, which could run on into a filter that the site has added.
        query_fragment = re.sub("[“”„]", " ", query_fragment)
        words = query_fragment.split()
        if has_free_danda(query_fragment):
            words = [word[0] for word in words_in(without_references(query_fragment))] or words
        quoted = super().clean
        return " ".join(word if _PREFIXED.fullmatch(word) else quoted(word) for word in words)


class SandhiEngine(whoosh_backend.WhooshEngine):
    """The class to name as `ENGINE` in `HAYSTACK_CONNECTIONS`."""

    backend = SandhiSearchBackend
    query = SandhiSearchQuery
