"""One cluster of two worker processes for all these tests."""

import pytest

from fiwa.cluster.connect import local_client


@pytest.fixture(scope="package")
def client():
    pytest.importorskip("distributed")
    with local_client(2) as client:
        yield client


@pytest.fixture
def in_pieces(request, monkeypatch):
    """Have small data cut into pieces as large data is, unless the parameter is False."""
    if getattr(request, "param", True):
        monkeypatch.setattr("fiwa.cluster.job.WHOLE_LETTERS", -1)
