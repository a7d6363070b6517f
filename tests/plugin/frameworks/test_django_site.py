"""A whole Django site, with a database, a form and a template, before and after its ENGINE line changes."""

import os
import subprocess
import sys

from whoosh_hosts import framework

SETTINGS = """
SECRET_KEY, ALLOWED_HOSTS, ROOT_URLCONF = "test", ["testserver"], "shop.urls"
INSTALLED_APPS = ["haystack", "shop"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "shop.db"}}
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
HAYSTACK_SIGNAL_PROCESSOR = "haystack.signals.RealtimeSignalProcessor"
HAYSTACK_CONNECTIONS = {
    "default": {
        "ENGINE": "haystack.backends.whoosh_backend.WhooshEngine",
        "PATH": "whoosh_index",
    }
}
"""
SITE = {
    "__init__.py": "",
    "settings.py": SETTINGS,
    "models.py": """
from django.db import models

class Book(models.Model):
    body = models.TextField()
""",
    "search_indexes.py": """
from haystack import indexes
from shop.models import Book

class BookIndex(indexes.SearchIndex, indexes.Indexable):
    text = indexes.CharField(document=True, model_attr="body")

    def get_model(self):
        return Book
""",
    "urls.py": """
from django.urls import path
from haystack.forms import HighlightedSearchForm
from haystack.generic_views import SearchView

urlpatterns = [path("", SearchView.as_view(form_class=HighlightedSearchForm))]
""",
    "templates/search/search.html": "{% for r in object_list %}[{{ r.highlighted.text.0|safe }}]{% endfor %}",
}
VISIT = """
import sys, django
from django.core.management import call_command
from django.test import Client
django.setup()
from shop.models import Book
call_command("migrate", run_syncdb=True, verbosity=0)
Book.objects.create(body=sys.argv[1])
for typed in sys.argv[2:]:
    print(Client().get("/", {"q": typed}).content.decode())
"""


def pages(folder, new_book, *typed):
    settings = {**os.environ, "DJANGO_SETTINGS_MODULE": "shop.settings", "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", VISIT, new_book, *typed]
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_one_line_gives_sandhi_search_with_highlighting(tmp_path):
    framework("django")
    (tmp_path / "shop/templates/search").mkdir(parents=True)
    for name, text in SITE.items():
        (tmp_path / "shop" / name).write_text(text)
    quickly = "[vanagajo dhāvati <em>quickly</em>]"
    assert pages(tmp_path, "vanagajo dhāvati quickly", "gajaḥ", "quickly") == ["", quickly]

    ours = "sandhi_index.plugin.haystack.SandhiEngine"
    (tmp_path / "shop/settings.py").write_text(
        SETTINGS.replace("haystack.backends.whoosh_backend.WhooshEngine", ours)
    )
    assert pages(tmp_path, "<b>अश्वो</b> धावति", "gajaḥ", "quickly", "aśvaḥ", '(( "AND') == [
        "[vana<em>gajo</em> dhāvati quickly]",
        quickly,
        "[&lt;b&gt;<em>अश्वो</em>&lt;/b&gt; धावति]",
        "",
    ]
