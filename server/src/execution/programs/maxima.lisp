;;; The loop that a warm Maxima runs in place of its own. See maxima.rs.

(in-package :maxima)

;; The manual's index is slow to load, and takes another process to unpack.
(defun cl-info::load-primary-index ())
(initialize-runtime-globals)

(defun ardoise-print-marker (marker)
  (format t "~%~a~%" marker)
  (force-output))

;;; Reading and running scripts

(defvar *ardoise-script* nil)
(defvar *ardoise-saved* nil)
(defvar *ardoise-damaged* nil)

(defun ardoise-save-symbol (symbol)
  (unless (assoc symbol *ardoise-saved*)
    (let ((properties (copy-list (symbol-plist symbol))))
      (when (getf properties 'mprops)
        (setf (getf properties 'mprops) (copy-list (getf properties 'mprops))))
      (push (list symbol properties
                  (and (boundp symbol) (list (symbol-value symbol)))
                  (and (fboundp symbol) (symbol-function symbol)))
            *ardoise-saved*))))

(defun ardoise-save-symbols (tree)
  (cond ((consp tree) (mapc 'ardoise-save-symbols tree))
        ;; `ordergreat` renames its variables with a leading underscore.
        ((and (symbolp tree) (find (char (symbol-name tree) 0) "$%_"))
         (ardoise-save-symbol tree))))

(defun ardoise-read ()
  (let ((statement (let ((*mread-prompt* "")) (mread *ardoise-script* nil))))
    (ardoise-save-symbols (third statement))
    statement))

;; As at a terminal, a question such as "Is x positive?" takes the next statement as its answer.
(defun mread-noprompt (&rest arguments)
  (declare (ignore arguments))
  (third (or (ardoise-read) (throw 'ardoise-unanswered nil))))

(defun ardoise-skip-blanks ()
  "Skips to the next statement, and tells whether it starts a line."
  (let ((new-line nil))
    (loop (case (peek-char nil *ardoise-script* nil)
            (#\Newline (setq new-line t))
            ((#\Space #\Tab))
            (t (return new-line)))
          (read-char *ardoise-script*))))

(defun ardoise-run-statement ()
  "Returns nil after a syntax error, which drops the rest of its line."
  (let ((statement nil))
    (catch 'macsyma-quit
      (handler-case
          (when (setq statement (ardoise-read))
            (setq $% (toplevel-macsyma-eval (third statement)))
            (when (eq (caar statement) 'displayinput)
              (fresh-line)
              (displa (list '(mlabel) (makelabel $outchar) $%))))
        (error () (setq *ardoise-damaged* t))))
    statement))

(defun ardoise-run (source)
  "Returns what a terminal would show, or nil if a question got no answer."
  (let* ((*ardoise-script* (make-string-input-stream (format nil "~a~%" source)))
         (line-goes-on nil)
         ;; The reader adds each stream to this list, and walks it for every character.
         (*stream-alist* nil)
         (*standard-input* (make-string-input-stream ""))
         (*standard-output* (make-string-output-stream))
         (*query-io* (make-two-way-stream *standard-input* *standard-output*)))
    (catch 'ardoise-unanswered
      (loop (let ((new-line (or (ardoise-skip-blanks) (not line-goes-on))))
              (unless (peek-char nil *ardoise-script* nil)
                (return (get-output-stream-string *standard-output*)))
              (incf $linenum)
              (when new-line (format t "~&(%i~d) ~%" $linenum))
              (setq line-goes-on (ardoise-run-statement)))))))

;;; Undoing a session

(defun ardoise-restore-symbol (saved)
  (let ((symbol (first saved)))
    (setf (symbol-plist symbol) (second saved))
    (cond ((constantp symbol))
          ((third saved) (set symbol (car (third saved))))
          (t (makunbound symbol)))
    (unless (eq (fourth saved) (and (fboundp symbol) (symbol-function symbol)))
      (setq *ardoise-damaged* t))))

;; Maxima records every definition in one of these lists, and changes them in place.
(defvar *ardoise-records*
  '($values $functions $arrays $macros $props $myoptions $aliases $rules $gradefs $dependencies
    $contexts $activecontexts $structures $labels $ratvars $%rnum_list))

(defun ardoise-accounted-for (record original)
  "Whether RECORD lists nothing but what it first did and what the reset restores."
  (or (member record '($ratvars $%rnum_list $myoptions))
      (equal (symbol-value record) original)
      (every (lambda (entry)
               (or (member entry original :test 'equal)
                   (assoc (if (consp entry) (caar entry) entry) *ardoise-saved*)))
             (cdr (symbol-value record)))))

;; Comparing numbers adds them to a graph of facts, and later comparisons walk all of it.
(defun ardoise-copy-facts (properties)
  (let ((copy (copy-list properties)))
    (when (getf copy 'data)
      (setf (getf copy 'data) (copy-list (getf copy 'data))))
    copy))

(defvar *ardoise-numbers* nil)
(defvar *ardoise-number-facts* nil)
(defvar *ardoise-global-facts* nil)

(defun ardoise-save-numbers ()
  (setq *ardoise-numbers* (copy-list *nobjects*)
        *ardoise-number-facts* (mapcar 'ardoise-copy-facts (mapcar 'cdr *nobjects*))
        *ardoise-global-facts* (copy-list (get '$global 'data))))

(defun ardoise-restore-numbers ()
  (unless (= (length *nobjects*) (length *ardoise-numbers*))
    (mapc 'rplacd *ardoise-numbers* (mapcar 'ardoise-copy-facts *ardoise-number-facts*))
    (setf (get '$global 'data) (copy-list *ardoise-global-facts*))))

(defun ardoise-session (marker originals)
  "Runs jobs until the server ends the session, and tells whether it was fully undone."
  (mapc 'set *ardoise-records* (mapcar 'copy-list originals))
  (setq *nobjects* (copy-list *ardoise-numbers*) dobjects (copy-list dobjects))
  (loop (let ((job (read)))
          (unless job (return))
          (ardoise-run (first job))
          (setq $linenum 1)
          (princ (or (ardoise-run (second job)) (progn (setq *ardoise-damaged* t) "?")))
          (ardoise-print-marker marker)))
  (contextmark)
  (clear)
  (ardoise-restore-numbers)
  (let ((accounted (every 'ardoise-accounted-for *ardoise-records* originals)))
    (mapc 'ardoise-restore-symbol *ardoise-saved*)
    (and accounted (not *ardoise-damaged*) (eq context '$initial) (null (get '$initial 'data)))))

(defun ardoise-own-symbols ()
  (let ((package (find-package :maxima)) (symbols nil))
    (do-symbols (symbol package symbols)
      (when (and (eq (symbol-package symbol) package) (not (constantp symbol)))
        (push symbol symbols)))))

(defun ardoise-print-powerful-names (symbols)
  "Prints the names that run code when called or set, or whose value can be changed in place."
  (terpri)
  (dolist (symbol symbols)
    (when (and (eql (position #\$ (symbol-name symbol)) 0)
               (or (fboundp symbol)
                   (get-properties (symbol-plist symbol) '(mfexpr* autoload alias))
                   (not (member (get symbol 'assign) '(nil neverset)))
                   (mget symbol 'mexpr)
                   (and (boundp symbol) (not (typep (symbol-value symbol) '(or symbol number string))))))
      (princ (string-downcase (symbol-name symbol)))
      (terpri))))

(defun ardoise-serve (prelude marker)
  (ardoise-run prelude)
  (setq *ardoise-saved* nil $% '$%)
  (contextmark)
  (clear)
  (ardoise-save-numbers)
  (let* ((symbols (ardoise-own-symbols))
         (variables (cons '*gensym-counter* (remove-if-not 'boundp symbols)))
         (initial-values (mapcar 'symbol-value variables))
         (originals (mapcar 'symbol-value *ardoise-records*))
         (clean t))
    (ardoise-print-powerful-names symbols)
    (ardoise-print-marker marker)
    (loop (princ (if clean "clean" "dirty"))
          (ardoise-print-marker marker)
          (setq clean (progv variables initial-values (ardoise-session marker originals))))))
