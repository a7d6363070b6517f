"""The `written` command."""

from sandhi_index.cli.arguments import Output, in_script
from sandhi_index.cli.commands import options
from sandhi_index.cli.commands.hit_tables import Limit, Query, finish, rows_wanted, search
from sandhi_index.cli.commands.options import RuleChoice
from sandhi_index.cli.output import console, phrases, tables
from sandhi_index.library.research.written_forms import WrittenForm


def written(
    query: Query,
    index: options.Index = None,
    sample: options.Sample = False,
    limit: Limit = None,
    likely: options.Likely = False,
    explain: options.Sutras = False,
    script: options.Script = None,
    scheme: options.Scheme = None,
    rules: options.Rules = RuleChoice.all,
    output: options.Format = Output.text,
) -> None:
    """Count the forms in which a word is written.

    Each form comes with the sūtras that lead to it. `query QUERY --form FORM` shows its hits.
    """
    results = search(query, index, sample, likely, scheme, rules)
    forms = [
        WrittenForm(in_script(form.text, script), form.likely, form.possible, form.rules)
        for form in results.forms(rows_wanted(limit, output))
    ]
    if output is not Output.text:
        tables.save(forms, WrittenForm, output)
    elif forms:
        rows = [(form.text, f"{form.likely:,}", f"{form.possible:,}", " ".join(form.rules)) for form in forms]
        tables.show(("written", "likely", "possible", "sūtras"), rows, "<>><" if explain else "<>>~")
        if explain:
            phrases.say_sutras((rule for form in forms for rule in form.rules), script)
        console.say()
    rest = len(results) - sum(form.likely + form.possible for form in forms)
    finish(results, likely, output, f"Rarer forms have {rest:,} of them; --limit 0 shows all." * (rest > 0))
