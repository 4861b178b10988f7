language-name = Français
decimal-mark = ,

## Around every page

skip-to-content = Aller au contenu
main-menu = Menu principal
sign-out = Se déconnecter
back-home = Retour à l’accueil
error-number = Erreur { $value }

## Signing in

welcome = Bienvenue
school-slug = Nom court de l’établissement
school-slug-ask = Votre professeur peut vous le donner.
go-to-school = Accéder à mon établissement
public-schools = Ouverts aux visiteurs
sign-in = Se connecter
login = Identifiant
password = Mot de passe
practise-as-visitor = S’entraîner sans compte

## Schools and accounts

schools = Établissements
no-schools = Aucun établissement pour l’instant. Créez le premier.
new-school = Nouvel établissement
school-slug-hint = Il figure dans l’adresse de l’établissement : minuscules, chiffres et tirets.
school-public = Les visiteurs peuvent s’entraîner sans compte
public = Public
first-administrator = Son premier administrateur
create-school = Créer l’établissement
accounts = Comptes
new-account = Nouveau compte
create-account = Créer le compte
name = Nom
first-name = Prénom
last-name = Nom de famille
password-hint = Au moins 8 caractères.
role = Rôle
role-operator = Exploitant
role-administrator = Administrateur
role-teacher = Professeur
role-student = Élève

## Classes

classes = Classes
no-classes = Vous n’avez pas encore de classe. Créez-en une, puis ajoutez-y des élèves et une feuille d’exercices.
new-class = Nouvelle classe
create-class = Créer la classe
students = Élèves
student-count = { $count ->
    [one] { $count } élève
   *[other] { $count } élèves
}
no-students = Aucun élève pour l’instant.
new-student = Ajouter un nouvel élève
add-student = Ajouter l’élève
existing-student = Inscrire un élève qui a déjà un compte
enrol = Inscrire

## Sheets

sheet = Feuille
sheet-count = { $count ->
    [one] { $count } feuille
   *[other] { $count } feuilles
}
no-sheets = Une feuille est une liste d’exercices qui donne une note. Créez la première.
new-sheet-title = Titre d’une nouvelle feuille
create-sheet = Créer la feuille
status-draft = Brouillon
status-active = Ouverte
status-expired = Fermée
status-hidden = Masquée
about-draft = Les élèves ne voient pas encore cette feuille. Une fois ouverte, sa liste d’exercices est figée.
about-active = Les élèves voient cette feuille et leurs scores comptent.
about-expired = Les élèves peuvent encore s’entraîner, mais leurs notes ne changent plus.
about-hidden = Les élèves ne voient pas cette feuille. Leurs notes sont conservées.
make-draft = Repasser en brouillon
make-active = Ouvrir aux élèves
make-expired = Fermer
make-hidden = Masquer
exercises = Exercices
exercise-count = { $count ->
    [one] { $count } exercice
   *[other] { $count } exercices
}
no-exercises = Cette feuille est vide. Choisissez ses exercices dans le catalogue.
add-exercise = Ajouter un exercice
points-required = { $value } points requis
weight-of = poids { $value }
try = Essayer
remove = Retirer

## The catalog

catalog = Catalogue
search = Rechercher
search-hint = Titre, sujet ou adresse
language = Langue
any-language = Toutes les langues
module-count = { $count ->
    [one] { $count } module
   *[other] { $count } modules
}
oef-blocked = { $count ->
    [one] { $count } exercice ne peut pas fonctionner ici
   *[other] { $count } exercices ne peuvent pas fonctionner ici
}
catalog-empty = Le catalogue est vide. L’exploitant du site le remplit avec la commande « ardoise import ».
no-match = Aucun module ne correspond à ces filtres.
no-exercise-matches = Aucun exercice ne correspond. Essayez d’autres mots, ou moins de filtres.
in-module = Dans le module
previous-page = Page précédente
next-page = Page suivante
add-to-sheet = Ajouter à une feuille
no-draft-sheets = Vous n’avez aucune feuille en brouillon. Créez d’abord une feuille dans l’une de vos classes.
title = Titre
required = Points requis
required-hint = Une réussite rapporte 10 points.
weight = Poids
weight-hint = Dans la note de la feuille.
parameters = Réglages
parameters-hint = Pour les remplir, essayez le module avec les réglages voulus, puis choisissez « Ajouter à une feuille ».
add-exercise-now = Ajouter l’exercice

## Scores

scores = Notes
no-scores = Les notes s’affichent ici dès que la classe a des élèves et une feuille ouverte.
no-score = Pas encore de score
exercise-number = Ex. { $value }
average = Moyenne
grade = Note
cumulative = Cumul
best = Réussite
level = Acquis
quality = Qualité
try-count = { $count ->
    [one] { $count } essai
   *[other] { $count } essais
}

## A student’s work

my-work = Mon travail
practise-freely = S’entraîner librement
no-class-joined = Vous n’avez pas encore de classe. Rejoignez-en une avec son code, ou donnez votre identifiant à votre professeur.
no-work = Rien à faire pour l’instant.
progress = Avancement
percent-done = { $value } % fait
points = { $value } points
last-score = dernier score { $value }
start = Commencer
start-again = Refaire
sheet-closed = Cette feuille est fermée. Vous pouvez vous entraîner, mais votre note ne changera pas.
grade-explained = Votre note dépend de vos meilleurs scores et de votre qualité : la moyenne de vos scores, où les plus récents comptent davantage. Abandonner beaucoup d’exercices la fait baisser.

## The player

back-to-sheet = Retour à la feuille
exercise-menu = Menu de l’exercice
scroll-cue = Faites défiler pour voir la suite
enlarge-figure = Taille réelle
keypad = Touches mathématiques
key-plus = Plus
key-minus = Moins
key-times = Fois
key-fraction = Fraction
key-power = Puissance
key-root = Racine carrée
key-open = Parenthèse ouvrante
key-close = Parenthèse fermante
key-pi = Pi
key-tens = Fois une puissance de dix
key-equals = Égale
key-imaginary = Le nombre imaginaire i
key-separator = Séparateur
key-dot = Produit d’unités
key-micro = Micro
key-degree = Degré
key-ohm = Ohm
menu-intro = Réglages
menu-help = Aide
menu-about = À propos
menu-resume = Retour à l’exercice
your-score = Score : { $value } / 10
score-recorded = Il est enregistré sur votre feuille.
score-not-recorded = Il n’est pas enregistré : la feuille est fermée, ou vous avez ouvert un autre exercice entre-temps.
score-practice = C’est un entraînement : aucune note ne change.

## Refusals

error-required = Remplissez ce champ.
error-too-long = Utilisez au plus { $value } caractères.
error-control-character = Ce texte contient un saut de ligne ou un autre caractère invisible.
error-number-range = Donnez un nombre entre 0 et { $value }.
error-slug = Un nom court compte 1 à 40 minuscules, chiffres ou tirets, et commence par une lettre ou un chiffre.
error-slug-taken = L’établissement « { $value } » existe déjà.
error-login = Un identifiant ne contient que des lettres, des chiffres et les signes . _ - @
error-login-taken = L’identifiant « { $value } » est déjà pris.
error-password-short = Un mot de passe compte au moins { $value } caractères.
error-credentials = L’identifiant ou le mot de passe est incorrect.
error-throttled = Trop de mots de passe erronés pour cet identifiant. Réessayez dans { $value } minutes.
error-no-student = Aucun élève n’a l’identifiant « { $value } ».
error-no-account = Aucun compte n’a l’identifiant « { $value } ».
error-no-school = L’établissement « { $value } » n’existe pas.
error-no-module = Cet établissement n’a pas de module « { $value } ».
error-no-attempt = Cet exercice a expiré. Relancez-le depuis votre feuille.
error-sheet-fixed = Seuls les exercices d’une feuille en brouillon peuvent changer.
error-sheet-empty = Ajoutez un exercice avant d’ouvrir la feuille.
error-sheet-worked = Des élèves ont travaillé sur cette feuille : elle ne peut plus repasser en brouillon.
error-not-found = Cette page n’existe pas.
error-sign-in = Connectez-vous pour continuer.
error-forbidden = Votre compte ne permet pas cette action.
error-csrf = Ce formulaire a expiré. Revenez en arrière, rechargez la page et renvoyez-le.
error-request = Cette requête est illisible : { $value }
error-answer = Ce qui a été envoyé est illisible. Revenez en arrière pour le corriger : aucun essai n’est compté.
error-print-too-large = Ces sujets dépasseraient { $value } Mio. Imprimez une feuille plus courte, ou donnez-la à un groupe à la fois.
error-too-large = Ce formulaire est trop volumineux.
error-module = Cet exercice comporte une erreur. Rien n’a été enregistré ; prévenez votre professeur.
error-fault-free = Cet exercice comporte une erreur. Cela ne vous coûte aucun essai, et votre professeur en est informé.
error-fault-open = Cet exercice comporte une erreur, et votre professeur en est informé. Votre réponse n’a pas été enregistrée : vous pouvez revenir en arrière et répondre de nouveau.
back-to-work = Retour à mon travail
fault-report = Exercices défectueux
fault-report-lead = Après chaque import ou modification, Ardoise tire deux fois chaque exercice et y répond. Voici ceux qui ont échoué.
no-faults = Aucune erreur n’a été trouvée.
check-again = Les vérifier de nouveau
module-blocked = Ce module ne peut pas fonctionner ici
see-seed = Voir le tirage de graine { $value }
met-faults = Erreurs rencontrées par les élèves
dismiss-faults = Vider cette liste
fault-times = { $count } fois
modules-unchecked = { $count ->
    [one] Un module est encore en cours de vérification. Rechargez cette page pour suivre.
   *[other] { $count } modules sont encore en cours de vérification. Rechargez cette page pour suivre.
}
error-busy = Le serveur est très sollicité. Réessayez dans un instant.
error-unavailable = La base de données est injoignable. Réessayez dans un instant.
error-internal = Une erreur s’est produite sur le serveur.
