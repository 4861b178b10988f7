# Classes, sheets, exams and grades.

## Shared

date-format = { "%d/%m/%Y à %H:%M" }
in-row = Ligne { $value } :
nothing-matches = Aucun résultat. Essayez avec moins de mots.
list-pages = Pages de la liste
confirm-act = Confirmer
save-settings = Enregistrer
print-now = Imprimer
error-from-one = Donnez un nombre entre 1 et { $value }.
error-date = « { $value } » n’est pas une date et une heure comme 2027-01-31 18:00.

## A class and its members

class-menu = Pages de la classe
class-overview = Vue d’ensemble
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
renew-slips-warning = Chaque élève de la classe reçoit un nouveau mot de passe et est déconnecté.
slips-shown-once = Imprimez-les maintenant : les mots de passe ne sont affichés qu’une fois.
error-no-teacher = Aucun professeur n’a l’identifiant « { $value } ».
error-last-teacher = Une classe garde au moins un professeur.
error-join-code = Aucune classe n’a ce code. Demandez à votre professeur.
error-type-name = Saisissez « { $value } » pour confirmer.
error-zone = « { $value } » n’est pas un fuseau horaire comme Europe/Paris.
error-window = « { $value } » n’est ni une heure comme <20270131.18:00 ni une adresse réseau comme 10.0.3.*
audit-time-zone = A changé de fuseau horaire
audit-class-deleted = A supprimé une classe
audit-teacher-added = A ajouté un professeur à une classe
audit-member-removed = A retiré quelqu’un d’une classe
audit-extra-time = A réglé le temps majoré d’un élève
audit-roster-imported = A importé une liste d’élèves
audit-slip-renewed = A donné un nouveau mot de passe à un élève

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
roster-unreadable-cell = « { $value } » contient un saut de ligne ou un caractère illisible. Vérifiez ses guillemets, ou enregistrez le fichier en UTF-8.
roster-no-last-name = Le nom de famille manque.
roster-name-unclear = Dans « { $value } », le nom ne se distingue pas du prénom. Utilisez deux colonnes, ou écrivez « Nom, Prénom ».
roster-bad-login = L’identifiant « { $value } » ne peut contenir que des lettres, des chiffres et les signes . _ - @
roster-bad-email = « { $value } » n’est pas une adresse électronique.
roster-login-twice = Cet identifiant figure aussi à la ligne { $value }.
roster-login-taken = L’identifiant « { $value } » appartient à quelqu’un d’autre dans l’établissement. Changez-le ou laissez-le vide.
roster-bad-workbook = Ce classeur est illisible ({ $value }). Enregistrez-le en .xlsx ou en CSV.
roster-old-workbook = Ce fichier Excel est ancien ou protégé. Enregistrez-le en .xlsx ou en CSV, sans mot de passe.
