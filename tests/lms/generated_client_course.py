"""The course of docs/integration.md, through a client generated from the OpenAPI document.

Usage: generated_client_course.py API_URL TOKEN, with the generated `ardoise_client` on the path. It prints a launch link.
"""

import io
import sys
import zipfile

from ardoise_client import AuthenticatedClient, models
from ardoise_client.api.attempts import answer_attempt, create_launch_link, get_attempt, start_attempt
from ardoise_client.api.classes import create_class, enrol, list_classes
from ardoise_client.api.modules import upload_modules
from ardoise_client.api.scores import get_gradebook
from ardoise_client.api.sheets import add_exercise, change_sheet, create_sheet
from ardoise_client.api.users import create_user
from ardoise_client.types import File

client = AuthenticatedClient(base_url=sys.argv[1], token=sys.argv[2], raise_on_unexpected_status=True)

archive = io.BytesIO()
with zipfile.ZipFile(archive, "w") as files:
    files.writestr("sum.oef", r"\title{Sum} \statement{What is 2 + 3?} \answer{Sum}{5}{type=numeric}")
archive.seek(0)
[uploaded] = upload_modules.sync(client=client, address="examples/sum.en", body=File(payload=archive))
assert uploaded.outcome == "added"

student = models.NewUser(external_id="u-17", login="enoel", first_name="Élodie", last_name="Noël")
user = create_user.sync(client=client, body=student)
create_class.sync(client=client, body=models.NewClass(external_id="c-4", name="Arithmetic"), idempotency_key="c-4")
[group] = list_classes.sync(client=client, external_id="c-4").items
assert enrol.sync_detailed(group.id, user.id, client=client).status_code == 204
sheet = create_sheet.sync(group.id, client=client, body=models.SheetSettings(title="Sums"))
item = models.NewExercise(module="examples/sum.en", title="Sum")
[exercise] = add_exercise.sync(sheet.id, client=client, body=item).exercises
opened = change_sheet.sync(sheet.id, client=client, body=models.SheetSettings(status=models.Status.ACTIVE))
assert opened.status == models.Status.ACTIVE

attempt = start_attempt.sync(client=client, body=models.NewAttempt(user_id=user.id, exercise_id=exercise.id))
answer = models.Answer(fields=models.AnswerFields.from_dict({"reply1": "5"}))
marked = answer_attempt.sync(attempt.id, client=client, body=answer)
assert (marked.counted, marked.score) == (True, 10)
assert [step.fields.to_dict() for step in get_attempt.sync(attempt.id, client=client).steps] == [{"reply1": "5"}]
assert [(row.grade, row.out_of) for row in get_gradebook.sync(group.id, client=client).items] == [(10, 10)]

refusal = create_class.sync(client=client, body=models.NewClass(name=" "))
assert (refusal.status, refusal.field) == (422, "name")

link = models.NewLaunchLink(user_id=user.id, class_id=group.id, sheet_id=sheet.id)
print(create_launch_link.sync(client=client, body=link).url)
