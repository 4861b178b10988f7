language-name = English
decimal-mark = { "." }

## Around every page

skip-to-content = Skip to the content
main-menu = Main menu
sign-out = Sign out
back-home = Back to the home page
error-number = Error { $value }

## Signing in

welcome = Welcome
school-slug = School’s short name
school-slug-ask = Your teacher can tell you.
go-to-school = Go to my school
public-schools = Open to visitors
sign-in = Sign in
login = Login
password = Password
practise-as-visitor = Practise without an account

## Schools and accounts

schools = Schools
no-schools = There is no school yet. Create the first one.
new-school = New school
school-slug-hint = It appears in the school’s address: lower-case letters, digits and hyphens.
school-public = Visitors may practise without an account
public = Public
first-administrator = Its first administrator
create-school = Create the school
accounts = Accounts
new-account = New account
create-account = Create the account
name = Name
first-name = First name
last-name = Last name
password-hint = At least 8 characters.
role = Role
role-operator = Operator
role-administrator = Administrator
role-teacher = Teacher
role-student = Student

## Classes

classes = Classes
no-classes = You have no class yet. Create one, then give it students and a sheet of exercises.
new-class = New class
create-class = Create the class
students = Students
student-count = { $count ->
    [one] { $count } student
   *[other] { $count } students
}
no-students = No student yet.
new-student = Add a new student
add-student = Add the student
existing-student = Enrol a student who has an account
enrol = Enrol

## Sheets

sheet = Sheet
sheet-count = { $count ->
    [one] { $count } sheet
   *[other] { $count } sheets
}
no-sheets = A sheet is a list of exercises with one grade. Create the first one.
new-sheet-title = Title of a new sheet
create-sheet = Create the sheet
status-draft = Draft
status-active = Open
status-expired = Closed
status-hidden = Hidden
about-draft = Students do not see this sheet yet. Once it is open, its list of exercises is fixed.
about-active = Students see this sheet, and their scores count.
about-expired = Students may still practise, but their grades no longer change.
about-hidden = Students do not see this sheet. Their grades are kept.
make-draft = Back to draft
make-active = Open to students
make-expired = Close
make-hidden = Hide
exercises = Exercises
exercise-count = { $count ->
    [one] { $count } exercise
   *[other] { $count } exercises
}
no-exercises = This sheet is empty. Pick its exercises from the catalog.
add-exercise = Add an exercise
points-required = { $value } points required
weight-of = weight { $value }
try = Try
remove = Remove

## The catalog

catalog = Catalog
search = Search
search-hint = Title, subject or address
language = Language
any-language = Any language
module-count = { $count ->
    [one] { $count } module
   *[other] { $count } modules
}
oef-blocked = { $count ->
    [one] { $count } exercise cannot run here
   *[other] { $count } exercises cannot run here
}
catalog-empty = The catalog is empty. The site’s operator fills it with the command “ardoise import”.
no-match = No module passes these filters.
no-exercise-matches = No exercise matches. Try other words, or fewer filters.
in-module = In the module
previous-page = Previous page
next-page = Next page
add-to-sheet = Add to a sheet
no-draft-sheets = You have no draft sheet. Create a sheet in one of your classes first.
title = Title
required = Points required
required-hint = One success gives 10 points.
weight = Weight
weight-hint = In the sheet’s grade.
parameters = Settings
parameters-hint = To fill this in, try the module with the settings you want, then choose “Add to a sheet”.
add-exercise-now = Add the exercise

## Scores

scores = Scores
no-scores = Scores appear here once the class has students and an open sheet.
no-score = No score yet
exercise-number = Ex. { $value }
average = Average
grade = Grade
cumulative = Points
best = Best
level = Level
quality = Quality
try-count = { $count ->
    [one] { $count } try
   *[other] { $count } tries
}

## A student’s work

my-work = My work
practise-freely = Practise freely
no-class-joined = You are not in a class yet. Join one with its code, or give your login to your teacher.
no-work = Nothing to do for now.
progress = Progress
percent-done = { $value } % done
points = { $value } points
last-score = last score { $value }
start = Start
start-again = Do it again
sheet-closed = This sheet is closed. You may practise, but your grade will not change.
grade-explained = Your grade comes from your best scores and from your quality: the average of your scores, where recent ones count more. Abandoning many exercises lowers it.

## The player

back-to-sheet = Back to the sheet
exercise-menu = Exercise menu
scroll-cue = Scroll sideways to see the rest
enlarge-figure = Full size
keypad = Maths keys
key-plus = Plus
key-minus = Minus
key-times = Times
key-fraction = Fraction
key-power = Power
key-root = Square root
key-open = Opening bracket
key-close = Closing bracket
key-pi = Pi
key-tens = Times a power of ten
key-equals = Equals
key-imaginary = The imaginary number i
key-separator = Separator
key-dot = Product of units
key-micro = Micro
key-degree = Degree
key-ohm = Ohm
menu-intro = Settings
menu-help = Help
menu-about = About
menu-resume = Back to the exercise
your-score = Score: { $value } / 10
score-recorded = It is recorded on your sheet.
score-not-recorded = It is not recorded: the sheet is closed, or you have opened another exercise since.
score-practice = This is practice, so no grade changes.

## Refusals

error-required = Fill in this field.
error-too-long = Use at most { $value } characters.
error-control-character = This holds a line break or another invisible character.
error-number-range = Give a number from 0 to { $value }.
error-slug = A short name has 1 to 40 lower-case letters, digits or hyphens, and starts with a letter or digit.
error-slug-taken = The school “{ $value }” already exists.
error-login = A login has only letters, digits and the signs . _ - @
error-login-taken = The login “{ $value }” is already taken.
error-password-short = A password has at least { $value } characters.
error-credentials = The login or the password is wrong.
error-throttled = Too many wrong passwords for this login. Try again in { $value } minutes.
error-no-student = No student has the login “{ $value }”.
error-no-account = No account has the login “{ $value }”.
error-no-school = There is no school “{ $value }”.
error-no-module = This school has no module “{ $value }”.
error-no-attempt = This exercise has expired. Start it again from your sheet.
error-sheet-fixed = Only a draft sheet’s exercises can change.
error-sheet-empty = Add an exercise before opening the sheet.
error-sheet-worked = Students have worked on this sheet, so it cannot go back to draft.
error-not-found = This page does not exist.
error-sign-in = Sign in to continue.
error-forbidden = Your account may not do this.
error-csrf = This form has expired. Go back, reload the page and send it again.
error-request = This request cannot be read: { $value }
error-answer = What was sent cannot be read. Go back and correct it: no try was spent.
error-print-too-large = These papers would take more than { $value } MiB. Print a sheet with fewer exercises, or assign it to one group at a time.
error-too-large = This form is too large.
error-module = This exercise has a fault. Nothing was recorded; please tell your teacher.
error-fault-free = This exercise has a fault. It costs you no try, and your teacher has been told.
error-fault-open = This exercise has a fault, and your teacher has been told. Your answer was not recorded: you can go back and answer again.
back-to-work = Back to my work
fault-report = Faulty exercises
fault-report-lead = After each import or change, Ardoise draws every exercise twice and answers it. These are the ones that failed.
no-faults = No fault was found.
check-again = Check these again
module-blocked = This module cannot run here
see-seed = See the draw of seed { $value }
met-faults = Faults that students met
dismiss-faults = Clear this list
fault-times = { $count } times
modules-unchecked = { $count ->
    [one] One module is still being checked. Reload this page to follow.
   *[other] { $count } modules are still being checked. Reload this page to follow.
}
error-busy = The server is busy. Try again in a moment.
error-unavailable = The database cannot be reached. Try again in a moment.
error-internal = Something went wrong on the server.
