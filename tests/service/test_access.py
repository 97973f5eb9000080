"""The token, signed addresses and CORS."""

import hashlib
import hmac
import time
import urllib.parse

import pytest

from harness import run, wait_until
from traffic import CUBE

TOKEN, KEY, ORIGIN = "token-4f9a", "key-77c1", "https://shop.example"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
QUERY = "model=cube&output.width=48"


@pytest.fixture(scope="module")
def guarded(start_module_daemon):
    return start_module_daemon("--token", TOKEN, "--cors", f"https://a.example, {ORIGIN}/",
                               env={"INKPOT_SIGNING_KEY": KEY})


def sign(query, *flags, key=KEY):
    done = run("sign", query, *flags, env={"INKPOT_SIGNING_KEY": key})
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()


def sign_as_documented(expires):
    query = f"{QUERY}&expires={int(expires)}"
    signature = hmac.new(KEY.encode(), query.encode(), hashlib.sha256).hexdigest()
    return f"/v1/render?{query}&signature={signature}"


@pytest.mark.parametrize("path", [f"/v1/render?{QUERY}", "/v1/styles", "/metrics", "/openapi.json",
                                  "/v1/models/" + "0" * 64, "/v1/models", "/absent"])
def test_the_token_guards(guarded, path):
    for given in ["", f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}"]:
        reply = guarded.get(path, None, {"Authorization": given} if given else None)
        reply.problem(401)
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    assert guarded.get(path, None, {"Authorization": f"bearer {TOKEN}"}).status != 401


@pytest.mark.parametrize("path", ["/health", "/ready", "/"])
def test_probes_and_the_playground_are_open(guarded, path):
    guarded.get(path).expect(200)


def test_a_refusal_reaches_a_client_that_is_still_uploading(guarded):
    guarded.render(bytes(20 << 20)).problem(401)


def test_only_signed_pictures_are_for_shared_caches(guarded):
    with_token = guarded.get("/v1/render", QUERY, BEARER).expect(200)
    assert with_token.headers["Cache-Control"].startswith("private")
    signed = guarded.get(sign(QUERY, "--expires", 500)).expect(200)
    assert signed.body == with_token.body and signed.headers["ETag"] == with_token.headers["ETag"]
    scope, age, _ = signed.headers["Cache-Control"].split(", ")
    assert scope == "public" and 300 < int(age.removeprefix("max-age=")) <= 500


def test_a_signature_survives_another_spelling_of_its_query(guarded):
    address = sign(f"/v1/render?{QUERY}&camera.eye=3,4,5&model.name=a b&output.background=#fed")
    guarded.get(address.replace("%2C", ",")).expect(200)
    guarded.get("/v1/render", urllib.parse.parse_qsl(address.split("?")[1])).expect(200)


def test_a_signature_can_be_made_with_any_hmac_library_and_expires(guarded):
    guarded.get(sign_as_documented(time.time() + 500)).expect(200)
    assert "expired" in guarded.get(sign_as_documented(time.time() - 2)).problem(403)["detail"]
    guarded.get(sign(QUERY, "--expires", -5)).problem(403)


def test_a_changed_address_is_refused(guarded):
    address = sign(QUERY)
    for changed in [address.replace("=48", "=49"), address + "&style=hatch", address[:-1],
                    address.replace("expires=", "expires=9"), sign(QUERY, key="other")]:
        guarded.get(changed).problem(403)


def test_a_signature_covers_no_body_and_no_other_route(guarded):
    address = sign(QUERY)
    guarded.post(address, CUBE).problem(401)
    guarded.get(address.replace("/v1/render", "/metrics")).problem(401)
    assert guarded.request("GET", address, {"style": "hatch"}).body == guarded.get(address).body


def test_no_secret_is_logged(guarded):
    address = sign(QUERY)
    guarded.get(address, None, BEARER | {"X-Request-Id": "with-secrets"})
    wait_until(lambda: "with-secrets" in guarded.log(), "the log")
    assert not any(secret in guarded.log() for secret in [TOKEN, KEY, address[-64:]])


def test_a_key_alone_admits_only_signed_work(start_daemon):
    daemon = start_daemon("--signing-key", KEY, "--cors", "*")
    assert daemon.get(sign(QUERY)).expect(200).headers["Access-Control-Allow-Origin"] == "*"
    daemon.get("/v1/render", QUERY).problem(403)
    assert "--token" in daemon.render(CUBE).problem(401)["detail"]
    daemon.get("/metrics").expect(200)


def test_cors_admits_the_listed_origins(guarded):
    asking = {"Origin": ORIGIN, "Access-Control-Request-Method": "POST",
              "Access-Control-Request-Headers": "authorization"}
    preflight = guarded.request("OPTIONS", "/v1/render", headers=asking).expect(204).headers
    assert preflight["Access-Control-Allow-Origin"] == ORIGIN
    assert "POST" in preflight["Access-Control-Allow-Methods"]
    assert preflight["Access-Control-Allow-Headers"] == "authorization"

    refusal = guarded.render(CUBE, None, {"Origin": ORIGIN}).expect(401).headers
    assert refusal["Access-Control-Allow-Origin"] == ORIGIN
    assert "Inkpot-Warning" in refusal["Access-Control-Expose-Headers"]

    stranger = guarded.get("/ready", None, {"Origin": ORIGIN + ".evil.example"}).headers
    assert "Access-Control-Allow-Origin" not in stranger and stranger["Vary"] == "Origin"


def test_cors_is_off_by_default(daemon):
    assert "Access-Control-Allow-Origin" not in daemon.get("/ready", None, {"Origin": "x"}).headers
