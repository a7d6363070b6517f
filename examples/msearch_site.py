"""Sandhi search in a site that uses flask-msearch.

pip install flask-msearch flask-sqlalchemy
flask --app examples/msearch_site.py run      # then open /?q=gajaḥ
"""

from tempfile import TemporaryDirectory

from flask import Flask, request
from flask_msearch import Search
from flask_sqlalchemy import SQLAlchemy

from sandhi_index import SandhiQueryParser

folder = TemporaryDirectory()
app = Flask(__name__)
app.config.update(
    SQLALCHEMY_DATABASE_URI="sqlite://",
    SQLALCHEMY_TRACK_MODIFICATIONS=True,
    MSEARCH_BACKEND="whoosh",
    MSEARCH_INDEX_NAME=folder.name,
)
db = SQLAlchemy(app)
search = Search(app, db=db)


class Book(db.Model):
    __searchable__ = ("title", "body")

    id = db.Column(db.Integer, primary_key=True)
    title = db.Column(db.Text)
    body = db.Column(db.Text)

    @staticmethod
    def __msearch_parser__(fieldnames, schema, group, **options):
        return SandhiQueryParser(fieldnames, schema, group=group, forgiving=True, **options)


@app.get("/")
def titles():
    return sorted(book.title for book in Book.query.msearch(request.args.get("q", "")))


with app.app_context():
    db.create_all()
    db.session.add(Book(title="A First Reader, 1904", body="vanagajo dhāvaty aśvaś ca"))
    db.session.add(Book(title="Sanskrit Quickly", body="tatra gajas tiṣṭhati"))
    db.session.add(Book(title="Sayings", body="tat tvam asi"))
    db.session.commit()
