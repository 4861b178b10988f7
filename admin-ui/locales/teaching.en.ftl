# Classes, sheets, exams and grades.

## Shared

date-format = { "%a %-d %b %Y, %H:%M" }
in-row = Row { $value }:
nothing-matches = Nothing matches. Try fewer words.
list-pages = Pages of the list
confirm-act = Confirm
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
renew-slips-warning = Every student of the class gets a new password and is signed out, except those from another teacher’s class who have not worked in yours yet.
slips-shown-once = Print these now: passwords are shown only once.
error-no-teacher = No teacher has the login “{ $value }”.
error-last-teacher = A class keeps at least one teacher.
error-stranger = This student is also in another teacher’s class, and has not worked in yours yet. Ask an administrator for a new password.
error-join-code = No class has this code. Ask your teacher.
error-type-name = Type “{ $value }” to confirm.
error-zone = “{ $value }” is not a time zone such as Europe/Paris.
error-window = “{ $value }” is neither a time such as <20270131.18:00 nor a network address such as 10.0.3.*
audit-time-zone = Time zone changed
audit-class-deleted = Class deleted
audit-teacher-added = Teacher added to a class
audit-member-removed = Member removed from a class
audit-extra-time = Extra time set
audit-roster-imported = Class list imported
audit-slip-renewed = Login slip renewed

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
roster-unreadable-cell = “{ $value }” holds a line break or a control character. Check its quotes.
roster-unknown-encoding = A character cannot be read, as the file’s encoding is unclear. Save it as “CSV UTF-8” or .xlsx, or paste its cells.
roster-no-last-name = The last name is missing.
roster-name-unclear = In “{ $value }”, the last name cannot be told from the first. Use two columns, or write “Last, First”.
roster-bad-login = The login “{ $value }” may hold only letters, digits and the signs . _ - @
roster-bad-email = “{ $value }” is not an e-mail address.
roster-login-twice = This login is also in row { $value }.
roster-login-taken = The login “{ $value }” belongs to someone else in the school. Change it, or leave it empty.
roster-bad-workbook = This workbook cannot be read ({ $value }). Save it as .xlsx or CSV.
roster-old-workbook = This is an old or protected Excel file. Save it as .xlsx or CSV, with no password.

## Sheets and exams

sheets-and-exams = Sheets and exams
create-exam = Create as a timed exam
exam-of-minutes = Exam, { $value } min
opens-on = opens { $value }
due-on = due { $value }
past-due = Past due
not-yet-open = Not open yet
about-past-due = Scores no longer count, except for students who have an extension.
about-closed-exam = Students see their results, but can no longer sit it.
dates-and-grading = Dates and grading
adjust-exercise = Adjust
remove-exercise-warning = The exercise leaves this sheet, and stays in the catalog.
copy-exercise = Take an exercise from another sheet
variant-of = Drawn at random instead of
variant-of-none = Nothing: every student gets it
variant-of-item = may be drawn instead of item { $value }
after-exercises = after { $value }
sheet-points-caption = Points in each exercise. An exercise’s title leads to its charts and attempts.
exam-scores-caption = Scores of each student’s best sitting.
sheet-instructions = Instructions for students
opens-at = Opens
closes-at = Due
exam-minutes = Duration in minutes
exam-sittings = Sittings allowed
exam-sittings-hint = The best one counts.
exam-bonus = Bonus
exam-bonus-hint = The score, out of 10, of a blank sitting.
exam-course = Course mode (%)
exam-course-hint = Optional. The result in each item that opens the next.
exam-cut-times = Cut times
exam-cut-times-hint = Optional, such as 20270131.10:00 20270131.12:00. The first one after a student starts ends their exam.
grading-indicator = What measures the work (I)
grading-formula = How much the quality (Q) matters
indicator-0 = Points: all scores add up
indicator-1 = Best: the highest scores
indicator-2 = Level: the lowest of the highest scores
formula-0 = The higher of I and Q
formula-1 = Not at all: I
formula-2 = A little: I × Q^0.3
formula-3 = Moderately: I × √Q
formula-4 = Fully: I × Q
formula-5 = Strictly: I² × Q
formula-6 = Very strictly: (I × Q)²
rare-options = More options
weight-in-average = Weight in the average
student-groups = Groups
groups-explained = A group can have other dates, points and weights, or not get this work. Put a student in a group from their own page.
group-has-terms = Own terms
terms-of-group = Group “{ $value }”
group-assigned = This group gets this work
group-reset = Same as the class
delete-sheet = Delete
delete-sheet-warning = Its exercises and grades are deleted for good. To keep the grades, hide it instead.
prerequisites = Prerequisites
prerequisites-hint = Optional. 1+2:60,3:50 asks for 60 % in exercises 1 and 2 together, and 50 % in exercise 3.
repeat-hint = Add &seedrepeat=3 to give the same statement up to 3 times, or &exotrymax=5 to count only the first 5 draws.
error-closes-first = The due date must come after the opening.
error-cut-time = “{ $value }” is not a time such as 20270131.10:00.
error-prerequisite = “{ $value }” must name earlier exercises and a percentage, such as 1+2:60.
audit-sheet-deleted = Sheet deleted
audit-extension = Extension set

## Grades

class-live = Live
grades-out-of = Grades out of { $value }
export-csv = Export CSV
export-xlsx = Export Excel
class-mean = Class mean
missing-counts-zero = Work without a score counts as 0 in a student’s average.
own-marks-weigh = Your own marks make { $value } % of it.
average-online = Sheets and exams
average-manual = Teacher’s marks
score = Score
last-figure = Last score
tries-figure = Tries
sittings = Sittings
new-assessment = Enter your own marks
new-assessment-hint = For work done outside Ardoise, such as an oral test.
create-assessment = Add the column
delete-assessment = Delete the column
delete-assessment-warning = Its marks are deleted for good.
other-marks = Other marks
arrangements = Arrangements
extra-time = Extra-time factor
extra-time-hint = 1.33 gives a third more time in every exam.
student-group = Group
student-group-hint = Optional. Each sheet can have other terms for a group.
extension = Extension
extension-until = Open for this student until
extension-hint = Leave it empty to withdraw an extension.
extend-now = Set the extension
renew-slip = Print a new login slip
renew-slip-warning = The student gets a new password and is signed out.
remove-student = Remove from the class
remove-student-warning = Their account and work are kept, and come back if you enrol them again.
live-refresh = Keep this page up to date
at-work-count = { $count ->
    [one] { $count } student at work
   *[other] { $count } students at work
}
live-away = Away
live-answering = Working
live-answered = Has answered
live-exam = Exam until { $value }
live-nothing = Has not started yet.
minutes-ago = { $value } min ago
error-mark = The mark of { $value } is not a number on the class’s scale.
audit-marks-entered = Marks entered
audit-marks-deleted = Column of marks deleted

## Attempts

past-attempts = Attempts
no-attempts = Each attempt will be listed here, with its statement and answers.
not-counted = not counted
not-finished = not finished
page-as-seen = The page as the student saw it
attempt-steps = Step by step
step-statement = Statement
step-reply = Answer
step-hint = Hint
step-next = Next question
step-other = Page
score-and-comment = Score and comment
changed-by-hand = set by hand
changed-by-regrade = regraded
score-out-of-ten = Score out of 10
score-comment = Comment
score-comment-hint = The student sees it. The change is logged.
set-score = Set the score
mean-score = Mean score
draws-finished = Finished
median-time = Median time
chart-scores = Attempts by score
chart-durations = Attempts by time taken
common-mistakes = Commonest wrong answers
no-mistakes = No wrong answer so far.
times-count = { $count ->
    [one] once
   *[other] { $count } times
}
see-example = See one
regrade = Regrade
regrade-explained = Each attempt was replayed on the exercise’s current version, with the same draw and the same answers. Nothing has changed yet.
regrade-gains = Would gain
regrade-losses = Would lose
regrade-unchanged = Unchanged
regrade-nothing = No score would change. Mend the exercise first, then come back.
regrade-keeps-higher = Keep the higher of the two scores
regrade-includes-differing = Also regrade attempts whose statement would change
regrade-now = Apply the new scores
regrade-old = Now
regrade-new = Replayed
regrade-note = Note
regrade-differs = The statement would change
regrade-unfinished = No longer finishes: kept
regrade-faulty = The exercise has a fault
regrade-by-hand = Set by hand: kept
error-regrade-outdated = The exercise has changed again. Check this new list first.
audit-mark-overridden = Score set by hand
audit-regraded = Exercise regraded
print-variants = Print variants
answer-key = Answer key
print-explained = Print this page from your browser’s menu. Each student has their own variant, which is the same each time.
no-key = This exercise does not tell its answer.

## A student at work

continue-attempt = Continue
draw-another = Another one
pause-recording = Practise without scores
record-again = Record my scores again
practice-only = You may practise, but your grade will not change.
first-reach = First reach { $value } %
in-exercises = in exercise { $value }.
obstacle-not-yet = This is not open yet.
obstacle-closed = This is closed.
obstacle-elsewhere = Work does not count from this place at this time.
obstacle-suspended = You have paused the recording of your scores.
obstacle-prerequisite = An earlier exercise must be passed first.
obstacle-no-sitting-left = You have no sitting left.
obstacle-sitting-over = This sitting of the exam is over, so nothing more was recorded.
obstacle-other-address = This exam was started on another network. Go back to it, or ask your teacher.
error-rapid-draws = You have skipped many exercises in a row. Wait a minute, or finish the one you have.
exam-is-simulation = This is a trial run: no score is recorded.
exam-starts-on-opening = The clock starts when you open the first item.
exam-rules = Each item is answered once, with no hint.
sittings-left = { $count ->
    [one] You have { $count } sitting left.
   *[other] You have { $count } sittings left, and the best counts.
}
open-item = Open
hand-in = Hand in
hand-in-warning = This ends the sitting. Items without an answer score 0.
time-left = Time left
time-is-up = This sitting is over.
exam-ends-at = Ends at { $value }
back-to-exam = Back to the exam
score-in-exam = It is recorded in your exam.
