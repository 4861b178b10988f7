"""A small LTI platform on loopback, for the tests. The protocol is lti1p3platform's; this file only hosts it.

Usage: lti_platform.py SCHOOL_URL. It prints its own address, then serves until it is killed.

GET  /start?user=&role=   begins a launch. Also: link (a picked item's number), pick, claims (JSON laid over the
                          token's), lifetime, forged
GET  /course?...          the same, in a frame
GET  /state               the items picked and the scores received
POST /control             sets `outage` or `members`
"""

import html
import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from jwcrypto.jwk import JWK
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.response import Response, generate_next_link
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import (
    AssignmentsGradesService,
    NamesRoleProvisioningService,
)

Json = dict[str, Any]
Reply = tuple[int, dict[str, str], str]

TOOL = sys.argv[1]
KEY, OTHER_KEY = (JWK.generate(kty="RSA", size=2048) for _ in range(2))
ROLES = "http://purl.imsglobal.org/vocab/lis/v2/"
STATE: Json = {"items": [], "scores": [], "refused": 0, "outage": False, "members": []}


class Platform(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, **_: Any) -> None:
        self._registration = (
            Registration()
            .set_iss(ORIGIN)
            .set_client_id("ardoise")
            .set_deployment_id("one")
            .set_oidc_login_url(TOOL + "lti/login")
            .set_launch_url(TOOL + "lti/launch")
            .set_deeplink_launch_url(TOOL + "lti/launch")
            .set_tool_key_set_url(TOOL + "lti/keys")
            .set_platform_public_key(KEY.export_to_pem().decode())
            .set_platform_private_key(
                KEY.export_to_pem(private_key=True, password=None).decode()
            )
        )

    def get_registration_by_params(self, **_: Any) -> Registration:
        return self._registration


class Incoming(Request):
    def build_metadata(self, request: Json) -> Json:
        return request


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, **hint: Any) -> None:
        self._lti_message_hint = json.dumps(hint)

    def get_redirect(self, url: str) -> Reply:
        return 302, {"Location": url}, ""


class Launch(LTIAdvantageMessageLaunchAbstract):
    def prepare_launch(self, preflight_response: Json) -> None:
        hint = json.loads(preflight_response["lti_message_hint"])
        user = preflight_response["login_hint"]
        self.set_user_data(
            user,
            [ROLES + role for role in hint["role"].split()],
            full_name=user.title(),
        )
        self.set_launch_context_claim("course", context_title="Algebra")
        self.set_nrps(ORIGIN + "/members?limit=2")
        self.set_id_token_expiration(int(hint.get("lifetime", 300)))
        if "pick" in hint:
            self.set_dl(ORIGIN + "/picked")
        else:
            self.set_resource_link_claim(hint.get("link", "none"))
        if "link" in hint:
            self.set_custom_parameters_claim(
                STATE["items"][int(hint["link"])]["custom"]
            )
            self.set_ags(ORIGIN + "/items", f"{ORIGIN}/items/{hint['link']}?type_id=7")
        if "forged" in hint:
            self._registration.set_platform_private_key(
                OTHER_KEY.export_to_pem(private_key=True, password=None).decode()
            )
        self.overrides = json.loads(hint.get("claims", "{}"))

    def get_launch_data(self) -> tuple[Json, str]:
        message, state = super().get_launch_data()
        return message | self.overrides, state

    def render_launch_form(self, launch_data: Json, **_: Any) -> Reply:
        fields = "".join(
            f'<input type="hidden" name="{name}" value="{launch_data[name]}">'
            for name in ("state", "id_token")
        )
        return page(
            f'<form method="post" action="{launch_data["launch_url"]}">{fields}</form><script>document.forms[0].submit()</script>'
        )


class Grades(AssignmentsGradesService):
    def update_score(self, line_item_id: str, score: Json) -> UpdateScoreStatus:
        STATE["scores"].append(score | {"item": line_item_id})
        return UpdateScoreStatus.SUCCESS


class Members(NamesRoleProvisioningService):
    def get_context_by_id(self) -> Json:
        return {"id": "course"}

    def get_member_data_page(self, page: int = 1, limit: int = 100, **_: Any) -> Json:
        return {
            "content": STATE["members"][(page - 1) * limit : page * limit],
            "has_next": page * limit < len(STATE["members"]),
        }


# Ardoise only posts scores, so the library's other operations on line items are left undefined.
Grades.__abstractmethods__ = frozenset()


def page(markup: str) -> Reply:
    return 200, {"Content-Type": "text/html"}, markup


def service(response: Response) -> Reply:
    result = response.result or {}
    link = (
        {"Link": generate_next_link(result.pop("next"))} if result.get("next") else {}
    )
    return response.code, link, json.dumps(result)


def route(path: str, query: str, request: Incoming) -> Reply:
    match path.strip("/").split("/"):
        case ["course"]:
            return page(
                f'<iframe src="/start?{html.escape(query)}" width="1100" height="750"></iframe>'
            )
        case ["start"]:
            login = Login(request, Platform())
            login.set_lti_message_hint(**request.get_data)
            return login.initiate_login(request.get_data["user"])
        case ["authorise"]:
            return Launch(request, Platform()).lti_launch()
        case ["keys"]:
            return 200, {}, json.dumps(Platform().get_jwks())
        case ["token"]:
            return 200, {}, json.dumps(Platform().get_access_token(request.form_data))
        case ["picked"]:
            STATE["items"] += Platform().validate_deeplinking_resp(request.form_data)
            return page("<p>Added</p>")
        case ["items", _, "scores"] if STATE["outage"]:
            STATE["refused"] += 1
            return 503, {}, ""
        case ["items", item, "scores"] if query == "type_id=7":
            grades = Grades(request, Platform(), ORIGIN + "/items")
            return service(
                grades.handle_resp(grades.handle_update_score, line_item_id=item)
            )
        case ["members"]:
            request.get_data.update(
                {name: int(value) for name, value in request.get_data.items()}
            )
            members = Members(request, Platform(), ORIGIN + "/members")
            return service(members.handle_resp(members.handle_get_members))
        case ["control"] | ["state"]:
            STATE.update(request.json)
            return 200, {}, json.dumps(STATE)
    return 404, {}, ""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        url, body = (
            urlsplit(self.path),
            self.rfile.read(int(self.headers.get("Content-Length", 0))).decode(),
        )
        request = {
            "method": self.command,
            "headers": self.headers,
            "get_data": dict(parse_qsl(url.query)),
            "form_data": dict(parse_qsl(body)),
            "json": json.loads(body)
            if "json" in self.headers.get("Content-Type", "")
            else {},
        }
        status, headers, content = route(url.path, url.query, Incoming(request))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content.encode())

    do_POST = do_GET

    def log_message(self, *_: Any) -> None:
        pass


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
# By name, so that to a browser it is another site than Ardoise at 127.0.0.1.
ORIGIN = f"http://localhost:{server.server_port}"
print(ORIGIN, flush=True)
server.serve_forever()
