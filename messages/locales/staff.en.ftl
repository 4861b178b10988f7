## Administration

administration = Administration
the-school = The school
save-changes = Save
done-saved = It is saved.
done-created = The account is created.
done-queued = The message is in the outbox.
done-asked = If this account has an email address, a link is on its way. Otherwise, ask your teacher or administrator.
done-password = Your password is set. You can sign in with it.
command-line = command line or platform
type-to-confirm = To confirm, type “{ $value }”
erase-for-good = Erase for good

## Accounts and passwords

email-address = Email address
password-or-invitation = At least 8 characters. Leave it empty to send an invitation by email.
make-password = Make a new password
mail-password-link = Send a link by email
new-password-is = Note the new password; it is shown only now:
erase-account = Erase this account
erase-account-warning = This deletes the person’s answers, scores and mail, and takes their login out of the audit log. It cannot be undone.
forgot-password = Forgot your password?
choose-password = Choose a password
recovery-hint = A link goes to the email address of this account.
your-login-is = Your login is “{ $value }”.

## Hosting schools

suspended = Suspended
school-suspended = Suspended: nobody can sign in or play, and no mail leaves
quota-storage = Modules, in MiB
quota-mail = Emails an hour
export-school = Export the school
export-school-about = A zip of everything that the school holds, as JSON, without passwords.
export-download = Download the archive
erase-school = Erase the school
erase-school-warning = This deletes its accounts, modules and grades, and cannot be undone. Suspend and export it first.
student-passwords = Students’ passwords
student-passwords-about = An administrator can renew any password, and a teacher those of the accounts that they created.
teachers-renew = Any of a student’s teachers may also renew it
teachers-renew-hint = A teacher can enrol any student of the school, so every teacher could then sign in as any student. Each renewal is logged.

## The audit log

audit = Audit log
audit-empty = Changes to accounts, trust, modules and grades are listed here.
audit-account-created = Account created
audit-account-erased = Account erased
audit-role-changed = Role changed
audit-email-changed = Email address changed
audit-password-reset = Password changed
audit-trust-granted = Trust granted
audit-trust-revoked = Trust withdrawn
audit-mail-settings = Mail settings changed
audit-module-changed = Module changed
audit-data-changed = Module’s data changed
audit-school-created = School created
audit-school-changed = School changed
audit-school-suspended = School suspended
audit-school-exported = School exported
audit-school-restored = School restored from a backup
audit-school-erased = School erased

## Trust

trust = Trusted modules
trust-about = These modules use commands that need your consent. It goes to one version, so any edit withdraws it.
trust-empty = No module uses a privileged command.
trust-has = has !{ $value }
trust-asks = asks for !{ $value }
trust-uses = Privileged commands in this version
trust-no-use = Its own files use none.
trust-changes = Changes since the last trusted version
trust-first = No other version of this module is trusted.
trust-may = This version may use
privilege-mailto = Sends email to any address, in the school’s name.
privilege-listfile = Lists the module’s own files.
privilege-setdef = Rewrites definitions in the module’s own files.
privilege-restart = Sends the learner to another exercise.
privilege-mexec = With !sh and !perl, runs confined programs. Only the site’s operator grants it.

## Mail

mail = Mail
mail-not-set-up = The site has no SMTP server yet, so mail waits here. Its operator sets one.
outbox = Outbox
outbox-empty = Invitations, password links and the mail of trusted modules appear here.
letter-waiting = Waiting
letter-sent = Sent
letter-failed = Failed
resend = Send again
mail-settings = Settings
sender-name = Sender’s name
sender-address = Sender’s address
reply-address = Address for replies
site-url = The site’s address
site-url-hint = Links in mail start with it, as in https://ardoise.example.org
smtp-host = SMTP server
smtp-port = Port
smtp-security = Encryption
security-starttls = STARTTLS
security-tls = TLS
security-none = None, for a server on a private network
smtp-user = SMTP user
smtp-password-hint = It is never shown again. Leave it empty to keep it.
test-recipient = Send a test message to
send-test = Send the test
mail-test-subject = A test from Ardoise
mail-test-body = Mail from Ardoise reaches this address.
mail-invitation-subject = Your account at { $value }
mail-invitation-body = Your login is “{ $value }”. Choose your password at this address, within a week:
mail-reset-subject = Your password at { $value }
mail-reset-body = Someone asked for a new password for the login “{ $value }”. If it was not you, ignore this message. Otherwise choose one at this address, within two hours:

## The editor

level-filter = Level
any-level = Any level
subject-filter = Subject
any-subject = Any subject
edit-module = Edit
new-exercise = New exercise
new-exercise-hint = You start from a working exercise, which you then change.
open-editor = Open the editor
export-module = Export
module-parts = Parts of the module
module-files = Files and versions
module-data = Stored data
byte-count = { $count } B
add-file = Add a file
file-path = Its path
file-path-hint = An exercise is src/NAME.oef, and its images go in images/NAME/.
upload = From your computer (at most 1 MiB), or none to write it here
versions = Versions
current-version = Current
roll-back = Restore
not-editable = This is not text, or is too large to edit here.
preview-draft = Preview
seed = Draw
check-draft = Check 100 draws
delete-file = Delete the file
editor-hint = Saving makes a new version, and you can restore an earlier one. Attempts in progress keep theirs.
editor-private = This module is private: students meet it only where you assign it.
share-module = Share it
audience = Who finds it in the catalog
audience-owner = Only its owner
audience-teachers = The school’s teachers
audience-school = Everyone, so students can practise it
audience-hint = Students always get it in the sheets and exams that have it. Administrators see every module.
badge-audience-owner = Private
badge-audience-teachers = Teachers only
module-owner = Owner
module-owner-hint = The login of the teacher who may change it. Leave it empty for administrators only.
module-of-owner = This module belongs to { $value }. To change it, make your own copy.
module-of-school = This module belongs to the school. To change it, make your own copy.
copy-module = Make my own copy
open-work = This open work uses the module:
open-work-sheet = a sheet, which gets each change at once
open-work-exam = an exam, which keeps its version until its teacher moves it
audit-module-for-owner = Module made private
audit-module-for-teachers = Module kept to teachers
audit-module-for-school = Module opened to the school
audit-module-handed-over = Module’s owner changed
expected-answers = Expected answers
check-seed = Draw { $value }:
check-draws = Draws made: { $count }.
check-answered = Answered with their own expected answers: { $count }.
check-passed = No fault was found.
data-empty = The files and name-value records that this module’s scripts write appear here.
data-hint = Saving an empty text deletes it for good.

## Refusals

error-own-account = You cannot erase your own account or change its role.
error-confirmation = Type “{ $value }” exactly.
error-link = This link has expired or has been used. Ask for another from the sign-in page.
error-email = Give one email address.
error-outbox-full = { $value } messages are already waiting in the outbox.
error-host = Give only the server’s name or address.
error-port = A port is a number from 1 to 65535.
error-url = Give an address that starts with https:// or http://
error-clear-password = A password is sent only over STARTTLS or TLS.
error-at-least = Give a whole number, at least { $value }.
error-account-quota = The school has its { $value } accounts. The site’s operator can allow more.
error-storage-quota = The school’s modules would pass { $value } MiB. The site’s operator can allow more.
error-not-suspended = Suspend the school first.
error-school-suspended = This school is suspended. Nothing is lost; ask the site’s operator.
error-version-changed = The module has changed since this page was opened. Review it again.
error-file-changed = Someone else has changed this meanwhile. Your text is still here: save again to replace theirs.
error-path = A path has no empty part, no “..” and no backslash.
error-not-module = This would no longer be a module: { $value }
error-module-taken = You already have the module “{ $value }”.
