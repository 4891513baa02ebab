"""What the server refuses."""

import http.client
import json
from urllib.parse import urlsplit

import pytest


def ask(address, method, path, body=None, headers=None):
    url = urlsplit(address)
    connection = http.client.HTTPConnection(url.netloc)
    connection.request(method, path if path.startswith("/") else url.path + path, body, headers or {})
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_only_the_page_itself_is_served(address):
    url = urlsplit(address)
    assert url.hostname == "127.0.0.1" and len(url.path) > 32
    assert ask(address, "GET", "state", headers={"Origin": f"http://{url.netloc}"})[0] == 200
    for path in ("/", "/state", f"/{'0' * 32}/state", f"{url.path[:-2]}/state"):
        assert ask(address, "GET", path)[0] == 403
    for headers in ({"Host": f"shop.example:{url.port}"}, {"Origin": "http://shop.example"}, {"Origin": "null"}):
        assert ask(address, "POST", "example", headers=headers)[0] == 403
    assert json.loads(ask(address, "GET", "state")[1])["files"] == {}


@pytest.mark.parametrize("option", ["settings", "stock", "item_list", "packs", "containers"])
def test_no_choice_names_a_file(address, tmp_path, option):
    body = json.dumps({option: str(tmp_path / "private.csv")})
    status, answer = ask(address, "POST", "choices", body, {"Content-Type": "application/json"})
    assert status == 400 and "there is no choice" in answer


def test_an_uploads_name_is_no_path(address, tmp_path):
    private = tmp_path / "private.csv"
    private.write_text("store,S,M\nPrivate,1,2\n")
    status, answer = ask(address, "PUT", f"files/demand?name={private}", "store,S,M\nLeeds,2,4\n")
    assert status == 200 and "Leeds" in answer and "Private" not in answer and "Private" in private.read_text()
    assert ask(address, "GET", "download/..%2Fprivate.csv")[0] == 404
