# Classes, sheets, exams and grades.

## Shared

date-format = { "%a %-d %b %Y, %H:%M" }
in-row = Row { $value }:
nothing-matches = Nothing matches. Try fewer words.
list-pages = Pages of the list
confirm-act = Confirm
save-settings = Save
print-now = Print
error-from-one = Give a number from 1 to { $value }.
error-date = “{ $value }” is not a date and time such as 2027-01-31 18:00.

## A class and its members

class-menu = Pages of the class
class-overview = Overview
class-settings = Settings
back-to-class = Back to the class
class-teachers = Teachers
co-teacher-login = A colleague’s login
add-co-teacher = Add the teacher
remove-teacher-warning = This teacher will no longer see the class.
grade-scale = Grades are out of
manual-percent = Share of your own marks (%)
allows-suspension = Students may pause the recording of their scores, to practise
checks-address = An exam is answered only from the network address that started it
class-allowed = Work counts only from
class-excepted = Except from
window-hint = Optional. Network addresses and hours, such as 10.0.3.* >********.08:00 <********.17:00
time-zone = Time zone
time-zone-hint = Opening and due dates are read in this zone, such as Europe/Paris.
times-are-in = Times are in the school’s zone, { $value }.
change-time-zone = Change the time zone
delete-class = Delete the class
delete-class-warning = Its sheets, exams and grades are deleted for good. The students keep their accounts.
join-class = Join a class
join-code = Class code
join-now = Join
join-with-account = I already have an account
join-explained = With a code, students create their own account and join the class.
join-at = Students type it at { $value }
join-open = Create a code
join-close = Withdraw the code
login-slips = Login slips
renew-slips = Print new login slips
renew-slips-warning = Every student of the class gets a new password and is signed out.
slips-shown-once = Print these now: passwords are shown only once.
error-no-teacher = No teacher has the login “{ $value }”.
error-last-teacher = A class keeps at least one teacher.
error-join-code = No class has this code. Ask your teacher.
error-type-name = Type “{ $value }” to confirm.
error-zone = “{ $value }” is not a time zone such as Europe/Paris.
error-window = “{ $value }” is neither a time such as <20270131.18:00 nor a network address such as 10.0.3.*
audit-time-zone = Changed the time zone
audit-class-deleted = Deleted a class
audit-teacher-added = Added a teacher to a class
audit-member-removed = Removed someone from a class
audit-extra-time = Set a student’s extra time
audit-roster-imported = Imported a class list
audit-slip-renewed = Gave a student a new password

## Class lists

import-roster = Import a class list
roster-file = A CSV or Excel (.xlsx) file
roster-paste = Or paste cells from a spreadsheet
roster-preview = Preview
roster-format = What the list needs
roster-format-explained = A header row with “Last name” and “First name”, in any order. “Login” and “Email” are optional, and other columns are ignored. Missing logins are made from the names.
roster-nothing-yet = Nothing is saved until you confirm the preview.
roster-row = Row
roster-email = Email
roster-fate = Result
roster-fate-created = New account
roster-fate-enrolled = Has an account
roster-fate-present = Already in the class
roster-import-now = Import these students
roster-other-file = Choose another file
roster-empty = The file lists no student.
roster-too-long = A list holds at most { $value } students.
roster-no-header = No header was found. Add a row above the students that names the columns, such as “Last name” and “First name”.
roster-column-twice = Two columns mean “{ $value }”. Rename or remove one.
roster-extra-cell = “{ $value }” is in no column. If a name holds the separator, put it in quotes.
roster-unreadable-cell = “{ $value }” holds a line break or an unreadable character. Check its quotes, or save the file as UTF-8.
roster-no-last-name = The last name is missing.
roster-name-unclear = In “{ $value }”, the last name cannot be told from the first. Use two columns, or write “Last, First”.
roster-bad-login = The login “{ $value }” may hold only letters, digits and the signs . _ - @
roster-bad-email = “{ $value }” is not an e-mail address.
roster-login-twice = This login is also in row { $value }.
roster-login-taken = The login “{ $value }” belongs to someone else in the school. Change it, or leave it empty.
roster-bad-workbook = This workbook cannot be read ({ $value }). Save it as .xlsx or CSV.
roster-old-workbook = This is an old or protected Excel file. Save it as .xlsx or CSV, with no password.
