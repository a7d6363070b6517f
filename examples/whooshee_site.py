"""Sandhi search in a site that uses Flask-Whooshee.

pip install flask-whooshee
flask --app examples/whooshee_site.py run      # then open /?q=gajaḥ
"""

from flask import Flask, current_app, request
from flask_sqlalchemy import SQLAlchemy
from flask_whooshee import Whooshee
from whoosh.qparser import OrGroup

from sandhi_index import SandhiQueryParser

app = Flask(__name__)
app.config.update(
    SQLALCHEMY_DATABASE_URI="sqlite://",
    WHOOSHEE_MEMORY_STORAGE=True,
    WHOOSHEE_DIR=".",
    WHOOSHEE_MIN_STRING_LEN=0,
)
db = SQLAlchemy(app)
whooshee = Whooshee(app)


@whooshee.register_model("title", "body")
class Book(db.Model):
    id = db.Column(db.Integer, primary_key=True)
    title = db.Column(db.Text)
    body = db.Column(db.Text)


def sandhi_search(cls, search_string, values_of, group=OrGroup, match_substrings=True, limit=None):
    index = Whooshee.get_or_create_index(current_app, cls)
    parser = SandhiQueryParser(cls.schema.names(), index.schema, group=group, forgiving=True)
    # Whooshee's *word* has no sandhi at its open ends, so the word is also sought as it was typed.
    substrings = cls.prep_search_string(search_string, match_substrings)
    query = parser.parse(search_string) | parser.parse(substrings)
    with index.searcher() as searcher:
        return [hit[values_of] for hit in searcher.search(query, limit=limit)]


Book._whoosheer_.search = classmethod(sandhi_search)


@app.get("/")
def titles():
    return sorted(book.title for book in Book.query.whooshee_search(request.args.get("q", "")))


with app.app_context():
    db.create_all()
    db.session.add(Book(title="A First Reader, 1904", body="vanagajo dhāvaty aśvaś ca"))
    db.session.add(Book(title="Sanskrit Quickly", body="tatra gajas tiṣṭhati"))
    db.session.add(Book(title="Sayings", body="tat tvam asi"))
    db.session.commit()
