# Classes, sheets, exams and grades.

## Shared

date-format = { "%d/%m/%Y à %H:%M" }
in-row = Ligne { $value } :
nothing-matches = Aucun résultat. Essayez avec moins de mots.
list-pages = Pages de la liste
confirm-act = Confirmer
print-now = Imprimer
error-from-one = Donnez un nombre entre 1 et { $value }.
error-date = « { $value } » n’est pas une date et une heure comme 2027-01-31 18:00.

## A class and its members

class-menu = Pages de la classe
class-overview = Accueil
class-settings = Réglages
back-to-class = Retour à la classe
class-teachers = Professeurs
co-teacher-login = Identifiant d’un collègue
add-co-teacher = Ajouter le professeur
remove-teacher-warning = Ce professeur ne verra plus la classe.
grade-scale = Notes sur
manual-percent = Part de vos propres notes (%)
allows-suspension = Les élèves peuvent suspendre l’enregistrement de leurs scores pour s’entraîner
checks-address = Un examen se poursuit seulement depuis l’adresse réseau qui l’a commencé
class-allowed = Le travail ne compte que depuis
class-excepted = Sauf depuis
window-hint = Facultatif. Adresses réseau et horaires, par exemple 10.0.3.* >********.08:00 <********.17:00
time-zone = Fuseau horaire
time-zone-hint = Les dates d’ouverture et de remise sont lues dans ce fuseau, par exemple Europe/Paris.
times-are-in = Les heures sont celles de l’établissement, { $value }.
change-time-zone = Changer de fuseau
delete-class = Supprimer la classe
delete-class-warning = Ses feuilles, examens et notes sont supprimés définitivement. Les élèves gardent leur compte.
join-class = Rejoindre une classe
join-code = Code de la classe
join-now = Rejoindre
join-with-account = J’ai déjà un compte
join-explained = Avec un code, les élèves créent leur compte et rejoignent la classe eux-mêmes.
join-at = Les élèves le saisissent sur { $value }
join-open = Créer un code
join-close = Retirer le code
login-slips = Fiches de connexion
renew-slips = Imprimer de nouvelles fiches de connexion
renew-slips-warning = Chaque élève de la classe reçoit un nouveau mot de passe et est déconnecté, sauf ceux d’un autre professeur qui n’ont pas encore travaillé dans votre classe.
slips-shown-once = Imprimez-les maintenant : les mots de passe ne sont affichés qu’une fois.
error-no-teacher = Aucun professeur n’a l’identifiant « { $value } ».
error-last-teacher = Une classe garde au moins un professeur.
error-stranger = Cet élève est aussi dans la classe d’un autre professeur, et n’a pas encore travaillé dans la vôtre. Demandez un nouveau mot de passe à un administrateur.
error-join-code = Aucune classe n’a ce code. Demandez à votre professeur.
error-type-name = Saisissez « { $value } » pour confirmer.
error-zone = « { $value } » n’est pas un fuseau horaire comme Europe/Paris.
error-window = « { $value } » n’est ni une heure comme <20270131.18:00 ni une adresse réseau comme 10.0.3.*
audit-time-zone = Fuseau horaire changé
audit-class-deleted = Classe supprimée
audit-teacher-added = Professeur ajouté à une classe
audit-member-removed = Membre retiré d’une classe
audit-extra-time = Temps majoré réglé
audit-roster-imported = Liste d’élèves importée
audit-slip-renewed = Fiche de connexion renouvelée

## Class lists

import-roster = Importer une liste d’élèves
roster-file = Un fichier CSV ou Excel (.xlsx)
roster-paste = Ou collez des cellules d’un tableur
roster-preview = Prévisualiser
roster-format = Ce que la liste doit contenir
roster-format-explained = Une ligne d’en-tête avec « Nom » et « Prénom », dans n’importe quel ordre. « Identifiant » et « Courriel » sont facultatifs, les autres colonnes sont ignorées. Les identifiants manquants sont créés à partir des noms.
roster-nothing-yet = Rien n’est enregistré avant votre confirmation.
roster-row = Ligne
roster-email = Courriel
roster-fate = Résultat
roster-fate-created = Nouveau compte
roster-fate-enrolled = A déjà un compte
roster-fate-present = Déjà dans la classe
roster-import-now = Importer ces élèves
roster-other-file = Choisir un autre fichier
roster-empty = Le fichier ne contient aucun élève.
roster-too-long = Une liste compte au plus { $value } élèves.
roster-no-header = Aucun en-tête trouvé. Ajoutez au-dessus des élèves une ligne qui nomme les colonnes, comme « Nom » et « Prénom ».
roster-column-twice = Deux colonnes signifient « { $value } ». Renommez-en ou supprimez-en une.
roster-extra-cell = « { $value } » n’est dans aucune colonne. Si un nom contient le séparateur, mettez-le entre guillemets.
roster-unreadable-cell = « { $value } » contient un saut de ligne ou un caractère de contrôle. Vérifiez ses guillemets.
roster-unknown-encoding = Un caractère est illisible, car l’encodage du fichier est incertain. Enregistrez-le en « CSV UTF-8 » ou en .xlsx, ou collez ses cellules.
roster-no-last-name = Le nom de famille manque.
roster-name-unclear = Dans « { $value } », le nom ne se distingue pas du prénom. Utilisez deux colonnes, ou écrivez « Nom, Prénom ».
roster-bad-login = L’identifiant « { $value } » ne peut contenir que des lettres, des chiffres et les signes . _ - @
roster-bad-email = « { $value } » n’est pas une adresse électronique.
roster-login-twice = Cet identifiant figure aussi à la ligne { $value }.
roster-login-taken = L’identifiant « { $value } » appartient à quelqu’un d’autre dans l’établissement. Changez-le ou laissez-le vide.
roster-bad-workbook = Ce classeur est illisible ({ $value }). Enregistrez-le en .xlsx ou en CSV.
roster-old-workbook = Ce fichier Excel est ancien ou protégé. Enregistrez-le en .xlsx ou en CSV, sans mot de passe.

## Sheets and exams

sheets-and-exams = Feuilles et examens
create-exam = Créer comme examen minuté
exam-of-minutes = Examen, { $value } min
opens-on = ouvre le { $value }
due-on = à rendre le { $value }
past-due = Date dépassée
not-yet-open = Pas encore ouverte
about-past-due = Les scores ne comptent plus, sauf pour les élèves qui ont un délai.
about-closed-exam = Les élèves voient leurs résultats, mais ne peuvent plus le passer.
dates-and-grading = Dates et notation
adjust-exercise = Régler
remove-exercise-warning = L’exercice quitte cette feuille et reste dans le catalogue.
copy-exercise = Reprendre un exercice d’une autre feuille
variant-of = Tiré au hasard à la place de
variant-of-none = Rien : chaque élève le reçoit
variant-of-item = peut être tiré à la place de l’exercice { $value }
after-exercises = après { $value }
sheet-points-caption = Points par exercice. Le titre d’un exercice mène à ses graphiques et à ses essais.
exam-scores-caption = Scores du meilleur passage de chaque élève.
sheet-instructions = Consignes pour les élèves
opens-at = Ouverture
closes-at = Date limite
exam-minutes = Durée en minutes
exam-sittings = Passages autorisés
exam-sittings-hint = Le meilleur compte.
exam-bonus = Bonus
exam-bonus-hint = Le score, sur 10, d’un passage sans bonne réponse.
exam-course = Mode parcours (%)
exam-course-hint = Facultatif. Le résultat à obtenir pour ouvrir l’exercice suivant.
exam-cut-times = Heures de coupure
exam-cut-times-hint = Facultatif, par exemple 20270131.10:00 20270131.12:00. La première qui suit le début d’un élève termine son examen.
grading-indicator = Ce qui mesure le travail (I)
grading-formula = Importance de la qualité (Q)
indicator-0 = Cumul : tous les scores s’ajoutent
indicator-1 = Réussite : les meilleurs scores
indicator-2 = Acquis : le plus bas des meilleurs scores
formula-0 = Le plus grand de I et Q
formula-1 = Aucune : I
formula-2 = Faible : I × Q^0,3
formula-3 = Modérée : I × √Q
formula-4 = Entière : I × Q
formula-5 = Sévère : I² × Q
formula-6 = Très sévère : (I × Q)²
rare-options = Autres options
weight-in-average = Poids dans la moyenne
student-groups = Groupes
groups-explained = Un groupe peut avoir d’autres dates, points et poids, ou ne pas recevoir ce travail. Placez un élève dans un groupe depuis sa page.
group-has-terms = Réglages propres
terms-of-group = Groupe « { $value } »
group-assigned = Ce groupe reçoit ce travail
group-reset = Comme la classe
delete-sheet = Supprimer
delete-sheet-warning = Ses exercices et ses notes sont supprimés définitivement. Pour garder les notes, masquez-la plutôt.
prerequisites = Prérequis
prerequisites-hint = Facultatif. 1+2:60,3:50 demande 60 % aux exercices 1 et 2 réunis, et 50 % à l’exercice 3.
repeat-hint = Ajoutez &seedrepeat=3 pour redonner le même énoncé jusqu’à 3 fois, ou &exotrymax=5 pour ne compter que les 5 premiers tirages.
error-closes-first = La date limite doit suivre l’ouverture.
error-cut-time = « { $value } » n’est pas une heure comme 20270131.10:00.
error-prerequisite = « { $value } » doit nommer des exercices précédents et un pourcentage, comme 1+2:60.
audit-sheet-deleted = Feuille supprimée
audit-extension = Délai réglé

## Grades

class-live = En direct
grades-out-of = Notes sur { $value }
export-csv = Exporter en CSV
export-xlsx = Exporter pour Excel
class-mean = Moyenne de classe
missing-counts-zero = Un travail sans score compte pour 0 dans la moyenne de l’élève.
own-marks-weigh = Vos propres notes en font { $value } %.
average-online = Feuilles et examens
average-manual = Notes du professeur
score = Score
last-figure = Dernier score
tries-figure = Essais
sittings = Passages
new-assessment = Saisir vos propres notes
new-assessment-hint = Pour un travail fait hors d’Ardoise, comme un oral.
create-assessment = Ajouter la colonne
delete-assessment = Supprimer la colonne
delete-assessment-warning = Ses notes sont supprimées définitivement.
other-marks = Autres notes
arrangements = Aménagements
extra-time = Coefficient de temps majoré
extra-time-hint = 1,33 donne un tiers de temps en plus à chaque examen.
student-group = Groupe
student-group-hint = Facultatif. Chaque feuille peut avoir d’autres réglages pour un groupe.
extension = Délai supplémentaire
extension-until = Ouverte pour cet élève jusqu’au
extension-hint = Laissez vide pour retirer un délai.
extend-now = Régler le délai
renew-slip = Imprimer une nouvelle fiche de connexion
renew-slip-warning = L’élève reçoit un nouveau mot de passe et est déconnecté.
remove-student = Retirer de la classe
remove-student-warning = Son compte et son travail sont conservés, et reviennent si vous l’inscrivez à nouveau.
live-refresh = Tenir cette page à jour
at-work-count = { $count ->
    [one] { $count } élève au travail
   *[other] { $count } élèves au travail
}
live-away = Sans activité
live-answering = Au travail
live-answered = A répondu
live-exam = Examen jusqu’à { $value }
live-nothing = N’a pas encore commencé.
minutes-ago = il y a { $value } min
error-mark = La note de { $value } n’est pas un nombre dans le barème de la classe.
audit-marks-entered = Notes saisies
audit-marks-deleted = Colonne de notes supprimée

## Attempts

past-attempts = Essais
no-attempts = Chaque essai figurera ici, avec son énoncé et ses réponses.
not-counted = non compté
not-finished = non terminé
page-as-seen = La page telle que l’élève l’a vue
attempt-steps = Pas à pas
step-statement = Énoncé
step-reply = Réponse
step-hint = Indication
step-next = Question suivante
step-other = Page
score-and-comment = Score et commentaire
changed-by-hand = fixé à la main
changed-by-regrade = recorrigé
score-out-of-ten = Score sur 10
score-comment = Commentaire
score-comment-hint = L’élève le voit. Le changement est consigné.
set-score = Fixer le score
mean-score = Score moyen
draws-finished = Terminés
median-time = Durée médiane
chart-scores = Essais par score
chart-durations = Essais par durée
common-mistakes = Erreurs les plus fréquentes
no-mistakes = Aucune mauvaise réponse pour l’instant.
times-count = { $count ->
    [one] { $count } fois
   *[other] { $count } fois
}
see-example = En voir une
regrade = Recorriger
regrade-explained = Chaque essai a été rejoué sur la version actuelle de l’exercice, avec le même tirage et les mêmes réponses. Rien n’a encore changé.
regrade-gains = Gagneraient
regrade-losses = Perdraient
regrade-unchanged = Inchangés
regrade-nothing = Aucun score ne changerait. Corrigez d’abord l’exercice, puis revenez ici.
regrade-keeps-higher = Garder le meilleur des deux scores
regrade-includes-differing = Recorriger aussi les essais dont l’énoncé changerait
regrade-now = Appliquer les nouveaux scores
regrade-old = Actuel
regrade-new = Rejoué
regrade-note = Remarque
regrade-differs = L’énoncé changerait
regrade-unfinished = Ne se termine plus : conservé
regrade-faulty = L’exercice comporte une erreur
regrade-by-hand = Fixé à la main : conservé
error-regrade-outdated = L’exercice a encore changé. Vérifiez d’abord cette nouvelle liste.
audit-mark-overridden = Score fixé à la main
audit-regraded = Exercice recorrigé
print-variants = Imprimer des variantes
answer-key = Corrigé
print-explained = Imprimez cette page depuis le menu du navigateur. Chaque élève a sa propre variante, toujours la même.
no-key = Cet exercice ne donne pas sa réponse.

## A student at work

continue-attempt = Continuer
draw-another = Un autre
pause-recording = M’entraîner sans score
record-again = Enregistrer à nouveau mes scores
practice-only = Vous pouvez vous entraîner, mais votre note ne changera pas.
first-reach = Obtenez d’abord { $value } %
in-exercises = à l’exercice { $value }.
obstacle-not-yet = Ce travail n’est pas encore ouvert.
obstacle-closed = Ce travail est fermé.
obstacle-elsewhere = Le travail ne compte pas depuis cet endroit à cette heure.
obstacle-suspended = Vous avez suspendu l’enregistrement de vos scores.
obstacle-prerequisite = Il faut d’abord réussir un exercice précédent.
obstacle-no-sitting-left = Il ne vous reste aucun passage.
obstacle-sitting-over = Ce passage de l’examen est terminé : rien de plus n’a été enregistré.
obstacle-other-address = Cet examen a été commencé depuis un autre réseau. Retournez-y, ou demandez à votre professeur.
error-rapid-draws = Vous avez passé beaucoup d’exercices d’affilée. Attendez une minute, ou terminez celui en cours.
exam-is-simulation = C’est une simulation : aucun score n’est enregistré.
exam-starts-on-opening = Le temps démarre à l’ouverture du premier exercice.
exam-rules = On répond une seule fois à chaque exercice, sans indication.
sittings-left = { $count ->
    [one] Il vous reste { $count } passage.
   *[other] Il vous reste { $count } passages, et le meilleur compte.
}
open-item = Ouvrir
hand-in = Rendre ma copie
hand-in-warning = Cela termine le passage. Les exercices sans réponse valent 0.
time-left = Temps restant
time-is-up = Ce passage est terminé.
exam-ends-at = Fin à { $value }
back-to-exam = Retour à l’examen
score-in-exam = Il est enregistré dans votre examen.
