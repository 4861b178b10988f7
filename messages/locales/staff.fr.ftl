## Administration

administration = Administration
the-school = L’établissement
save-changes = Enregistrer
done-saved = C’est enregistré.
done-created = Le compte est créé.
done-queued = Le message est dans la boîte d’envoi.
done-asked = Si ce compte a une adresse électronique, un lien vient de partir. Sinon, adressez-vous à votre professeur ou à l’administration.
done-password = Votre mot de passe est enregistré. Vous pouvez vous connecter.
command-line = ligne de commande ou plateforme
type-to-confirm = Pour confirmer, tapez « { $value } »
erase-for-good = Effacer définitivement

## Accounts and passwords

email-address = Adresse électronique
password-or-invitation = Au moins 8 caractères. Laissez vide pour envoyer une invitation par courriel.
make-password = Créer un nouveau mot de passe
mail-password-link = Envoyer un lien par courriel
new-password-is = Notez le nouveau mot de passe ; il n’est affiché que maintenant :
erase-account = Effacer ce compte
erase-account-warning = Ceci supprime les réponses, notes et courriels de la personne, et retire son identifiant du journal. C’est irréversible.
forgot-password = Mot de passe oublié ?
choose-password = Choisir un mot de passe
recovery-hint = Un lien sera envoyé à l’adresse électronique de ce compte.
your-login-is = Votre identifiant est « { $value } ».

## Hosting schools

suspended = Suspendu
school-suspended = Suspendu : personne ne peut se connecter ni travailler, et aucun courriel ne part
quota-storage = Modules, en Mio
quota-mail = Courriels par heure
export-school = Exporter l’établissement
export-school-about = Une archive zip de tout ce que contient l’établissement, en JSON, sans les mots de passe.
export-download = Télécharger l’archive
erase-school = Effacer l’établissement
erase-school-warning = Ceci supprime ses comptes, modules et notes, et c’est irréversible. Suspendez-le et exportez-le d’abord.
student-passwords = Mots de passe des élèves
student-passwords-about = Un administrateur peut renouveler tout mot de passe, et un professeur ceux des comptes qu’il a créés.
teachers-renew = Tout professeur d’un élève peut aussi le renouveler
teachers-renew-hint = Un professeur peut inscrire n’importe quel élève dans sa classe : chacun pourrait donc se connecter à la place de tout élève. Chaque renouvellement est journalisé.

## The audit log

audit = Journal
audit-empty = Les changements de comptes, de confiance, de modules et de notes sont listés ici.
audit-account-created = Compte créé
audit-account-erased = Compte effacé
audit-role-changed = Rôle changé
audit-email-changed = Adresse électronique changée
audit-password-reset = Mot de passe changé
audit-trust-granted = Confiance accordée
audit-trust-revoked = Confiance retirée
audit-mail-settings = Réglages du courriel changés
audit-module-changed = Module modifié
audit-data-changed = Données d’un module modifiées
audit-school-created = Établissement créé
audit-school-changed = Établissement modifié
audit-school-suspended = Établissement suspendu
audit-school-exported = Établissement exporté
audit-school-restored = Établissement restauré depuis une sauvegarde
audit-school-erased = Établissement effacé

## Trust

trust = Modules de confiance
trust-about = Ces modules utilisent des commandes qui demandent votre accord. Il vaut pour une seule version : toute modification le retire.
trust-empty = Aucun module n’utilise de commande privilégiée.
trust-has = a !{ $value }
trust-asks = demande !{ $value }
trust-uses = Commandes privilégiées de cette version
trust-no-use = Ses propres fichiers n’en utilisent aucune.
trust-changes = Changements depuis la dernière version de confiance
trust-first = Aucune autre version de ce module n’a reçu de confiance.
trust-may = Cette version peut utiliser
privilege-mailto = Envoie des courriels à toute adresse, au nom de l’établissement.
privilege-listfile = Liste les fichiers du module.
privilege-setdef = Réécrit des définitions dans les fichiers du module.
privilege-restart = Envoie l’élève vers un autre exercice.
privilege-mexec = Avec !sh et !perl, lance des programmes confinés. Seul l’exploitant du site l’accorde.

## Mail

mail = Courriel
mail-not-set-up = Le site n’a pas encore de serveur SMTP : les courriels attendent ici. C’est à son exploitant d’en indiquer un.
outbox = Boîte d’envoi
outbox-empty = Les invitations, les liens de mot de passe et les courriels des modules de confiance apparaissent ici.
letter-waiting = En attente
letter-sent = Envoyé
letter-failed = Échec
resend = Renvoyer
mail-settings = Réglages
sender-name = Nom de l’expéditeur
sender-address = Adresse de l’expéditeur
reply-address = Adresse de réponse
site-url = Adresse du site
site-url-hint = Les liens des courriels commencent ainsi, par exemple https://ardoise.example.org
smtp-host = Serveur SMTP
smtp-port = Port
smtp-security = Chiffrement
security-starttls = STARTTLS
security-tls = TLS
security-none = Aucun, pour un serveur du réseau privé
smtp-user = Utilisateur SMTP
smtp-password-hint = Il n’est plus jamais affiché. Laissez vide pour le conserver.
test-recipient = Envoyer un message d’essai à
send-test = Envoyer l’essai
mail-test-subject = Un essai d’Ardoise
mail-test-body = Les courriels d’Ardoise arrivent bien à cette adresse.
mail-invitation-subject = Votre compte : { $value }
mail-invitation-body = Votre identifiant est « { $value } ». Choisissez votre mot de passe à cette adresse, d’ici une semaine :
mail-reset-subject = Votre mot de passe : { $value }
mail-reset-body = Quelqu’un a demandé un nouveau mot de passe pour l’identifiant « { $value } ». Si ce n’est pas vous, ignorez ce message. Sinon, choisissez-en un à cette adresse, d’ici deux heures :

## The editor

level-filter = Niveau
any-level = Tous les niveaux
subject-filter = Matière
any-subject = Toutes les matières
edit-module = Modifier
new-exercise = Nouvel exercice
new-exercise-hint = Vous partez d’un exercice qui fonctionne, puis vous le modifiez.
open-editor = Ouvrir l’éditeur
export-module = Exporter
module-parts = Parties du module
module-files = Fichiers et versions
module-data = Données enregistrées
byte-count = { $count } o
add-file = Ajouter un fichier
file-path = Son chemin
file-path-hint = Un exercice est src/NOM.oef, et ses images vont dans images/NOM/.
upload = Depuis votre ordinateur (1 Mio au plus), ou rien pour l’écrire ici
versions = Versions
current-version = Actuelle
roll-back = Rétablir
not-editable = Ce n’est pas du texte, ou c’est trop grand pour être modifié ici.
preview-draft = Aperçu
seed = Tirage
check-draft = Tester 100 tirages
delete-file = Supprimer le fichier
editor-hint = Enregistrer crée une nouvelle version, et vous pouvez rétablir une ancienne. Les essais en cours gardent la leur.
editor-private = Ce module est privé : les élèves ne le rencontrent que là où vous le donnez.
share-module = Le partager
audience = Qui le trouve dans le catalogue
audience-owner = Son propriétaire seulement
audience-teachers = Les professeurs de l’établissement
audience-school = Tout le monde : les élèves peuvent s’y entraîner
audience-hint = Les élèves l’ont toujours dans les feuilles et les examens qui le contiennent. Les administrateurs voient tous les modules.
badge-audience-owner = Privé
badge-audience-teachers = Réservé aux professeurs
module-owner = Propriétaire
module-owner-hint = L’identifiant du professeur qui peut le modifier. Laissez vide pour le réserver aux administrateurs.
module-of-owner = Ce module appartient à { $value }. Pour le modifier, faites-en votre propre copie.
module-of-school = Ce module appartient à l’établissement. Pour le modifier, faites-en votre propre copie.
copy-module = Faire ma propre copie
open-work = Ces travaux ouverts utilisent le module :
open-work-sheet = une feuille, qui reçoit aussitôt chaque modification
open-work-exam = un examen, qui garde sa version tant que son professeur n’en change pas
audit-module-for-owner = Module rendu privé
audit-module-for-teachers = Module réservé aux professeurs
audit-module-for-school = Module ouvert à l’établissement
audit-module-handed-over = Propriétaire d’un module changé
expected-answers = Réponses attendues
check-seed = Tirage { $value } :
check-draws = Tirages faits : { $count }.
check-answered = Résolus avec leurs propres réponses attendues : { $count }.
check-passed = Aucun défaut n’a été trouvé.
data-empty = Les fichiers et enregistrements nom-valeur qu’écrivent les scripts de ce module apparaissent ici.
data-hint = Enregistrer un texte vide le supprime définitivement.

## Refusals

error-own-account = Vous ne pouvez ni effacer votre propre compte ni changer son rôle.
error-confirmation = Tapez exactement « { $value } ».
error-link = Ce lien a expiré ou a déjà servi. Demandez-en un autre depuis la page de connexion.
error-email = Donnez une seule adresse électronique.
error-outbox-full = { $value } messages attendent déjà dans la boîte d’envoi.
error-host = Donnez seulement le nom ou l’adresse du serveur.
error-port = Un port est un nombre de 1 à 65535.
error-url = Donnez une adresse qui commence par https:// ou http://
error-clear-password = Un mot de passe n’est envoyé que par STARTTLS ou TLS.
error-at-least = Donnez un nombre entier, au moins { $value }.
error-account-quota = L’établissement a ses { $value } comptes. L’exploitant du site peut en autoriser davantage.
error-storage-quota = Les modules de l’établissement dépasseraient { $value } Mio. L’exploitant du site peut en autoriser davantage.
error-not-suspended = Suspendez d’abord l’établissement.
error-school-suspended = Cet établissement est suspendu. Rien n’est perdu ; adressez-vous à l’exploitant du site.
error-version-changed = Le module a changé depuis l’ouverture de cette page. Relisez-le.
error-file-changed = Quelqu’un d’autre l’a modifié entre-temps. Votre texte est toujours là : enregistrez à nouveau pour remplacer le sien.
error-path = Un chemin n’a ni partie vide, ni « .. », ni barre inverse.
error-not-module = Ce ne serait plus un module : { $value }
error-module-taken = Vous avez déjà le module « { $value } ».
