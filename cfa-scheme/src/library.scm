;;; The built-in procedures, as far as an analysis cares: where values go, and what is called.
;;; Each use of one gets its own copy of the definition.
;;;
;;;   (returns e (x ...) name ...)   procedures of these parameters that keep no argument and call none
;;;   (define (name x ...) e)    one more clause of a procedure; a call takes the first that fits
;;;   (helper (name x ...) e)    the same, for this file only; an operand is written out where it is used
;;;   (alias name other ...)     further names
;;;   (record name field ...)    a kind of record
;;;
;;; A name that starts with `%` serves a derived form, and programs cannot use it.
;;;
;;; The parameters are also the signature, which only `lint` reads. `k:number` must be a number, and so
;;; must one that is named `number` or `numbers`. The other kinds are symbol, character, string, boolean,
;;; pair, list, vector, bytevector, port, box and table. In `returns`, one in square brackets may be left
;;; out. A signature allows what common Schemes do beyond the reports.
;;;
;;; A parameter before `...` takes any number of arguments. Alone it is any one of them, and
;;; an operand before `...` is repeated for each.
;;;
;;;   number  symbol  character  string     any atom of that kind
;;;   port  bytevector  eof  other          the same; `other` is an environment, for example
;;;   nil  boolean                          the empty list; #t or #f
;;;   diverge  unknown                      never returns; `?`
;;;   unspecified                           what the reports leave open, which may be #f
;;;   nothing                               returns, but adds no value, so a test of its kind goes both ways
;;;   (either e ...)                        any one of them
;;;   (begin e ...)  (let ((x e) ...) e ...)  (if e e e)  (lambda name (x ...) e)  (call f e ...)
;;;   (spread f e ... each)                 calls f with any number of `each` after the others
;;;   (make record e ...)  (get field e)  (put field e e)  (only record e)  (except record e)
;;;   (is kind e)  (same e e)               tests of an atom's or a record's kind, and of identity
;;;   (cell e)  (load e)  (store e e)
;;;   (items e ...)                         a list of exactly these
;;;   (several e ...)  (receive e f)        multiple values, and a call of f with them
;;;   (if-received e e)                     the first if the program receives multiple values anywhere
;;;   (remember global e)  (recall global)  what is raised, for example, or what handlers return
;;;
;;; Any other list calls a helper or a procedure. Nothing here loops: a store holds for all time.

(record pair car cdr)
(record vector item)
(record box contents)
(record promise thunk)
(record error message irritants)

(helper (maybe e) (either e nothing))
(helper (do-maybe e) (begin (maybe e) unspecified))
(helper (tails list) (let ((found (cell list))) (maybe (store found (get cdr (load found)))) (load found)))
(helper (elements list) (get car (tails list)))
(helper (pairs-of x tail) (let ((p (make pair x tail))) (put cdr p p) p))
(helper (list-onto x tail) (either tail (pairs-of x tail)))
(helper (list-of x) (list-onto x nil))
(helper (vector-of x) (make vector (maybe x)))

;; What `read` returns.
(helper (any-atom) (either number symbol character string nil bytevector boolean))
(helper (any-data)
  (let ((x (any-atom)) (p (pairs-of x x)) (v (make vector (either x p))))
    (put car p p) (put item v v) (put car p v) (put cdr p v)
    (either x p v)))

;;; R7RS 6.1 to 6.3: equivalence, numbers, booleans

;; Each use of a built-in makes a procedure of its own here, and a Scheme may share equal constants. So
;; identity is decided only for symbols, and where the emitter sees that one operand is a literal atom.
(define (eq? a b) (if (is symbol a) (same a b) (if (is symbol b) #f boolean)))
(alias eq? eqv? equal?)
(define (number? x) (is number x))
(define (real? x) (if (is number x) boolean #f))
(alias real? complex? rational? integer? exact-integer?)
(define (boolean? x) (is boolean x))
(returns boolean (number) exact? inexact? finite? infinite? nan? zero? positive? negative? odd? even?)
(returns boolean (number numbers ...) = < > <= >=)
(returns boolean (booleans ...) boolean=?)
(returns number (numbers ...) + * gcd lcm)
(returns number (number numbers ...) - / max min)
(returns number (number [number]) log atan)
(returns number (number) abs numerator denominator floor ceiling truncate round exp sin cos tan asin acos square sqrt
  real-part imag-part magnitude angle inexact exact exact->inexact inexact->exact)
(returns number (number number) floor-quotient floor-remainder truncate-quotient truncate-remainder quotient remainder
  modulo rationalize expt make-rectangular make-polar)
(returns string (number [number] [number]) number->string)
(returns (several number number) (number number) floor/ truncate/)
(returns (several number number) (number) exact-integer-sqrt)
(returns (either number #f) (string [number]) string->number)
(define (not x) (if x #f #t))

;;; 6.4: pairs and lists. `caar` to `cddddr` are made from their names.

(define (pair? x) (is pair x))
(define (null? x) (is nil x))
(define (list? x) (if (is pair x) boolean (is nil x)))
(returns number (list) length)
(define (cons a d) (make pair a d))
(define (set-car! p:pair x) (begin (put car p x) unspecified))
(define (set-cdr! p:pair x) (begin (put cdr p x) unspecified))
(define (make-list k:number) (list-of unspecified))
(define (make-list k:number fill) (list-of fill))
(define (list xs ...) (items xs ...))
(define (append) nil)
(define (append lists ... last) (list-onto (elements lists) last))
(define (reverse list) (list-of (elements list)))
(define (list-tail list k:number) (tails list))
(define (list-ref list k:number) (elements list))
(define (list-set! list k:number x) (begin (put car (tails list) x) unspecified))
(define (list-copy x) (list-onto (elements x) (except pair (tails x))))
(helper (compare same a b) (maybe (let ((x (either a b))) (call same x x))))
(define (memq x list) (let ((tail (tails list))) (either #f (if (eq? x (get car tail)) (only pair tail) diverge))))
(define (member x list) (memq x list))
(define (member x list same) (begin (compare same x (elements list)) (either #f (tails list))))
;; The first eight entries are tried one by one, so that a short table gives only what the key finds.
(helper (after-2 list) (get cdr (get cdr list)))
(helper (after-4 list) (after-2 (after-2 list)))
(helper (assq-1 x list rest) (if (is pair list) (let ((entry (get car list))) (if (eq? x (get car entry)) entry rest)) #f))
(helper (assq-2 x list rest) (assq-1 x list (let ((next (get cdr list))) (assq-1 x next rest))))
(helper (assq-4 x list rest) (assq-2 x list (let ((next (after-2 list))) (assq-2 x next rest))))
(helper (assq-any x list) (either #f (let ((entry (elements list))) (if (eq? x (get car entry)) entry diverge))))
(define (assq x list) (assq-4 x list (let ((next (after-4 list))) (assq-4 x next (assq-any x (after-4 next))))))
(define (assoc x list) (assq x list))
(define (assoc x list same) (begin (compare same x (get car (elements list))) (either #f (elements list))))
(alias memq memv)
(alias assq assv)

;;; 6.5 to 6.7, 6.9: symbols, characters, strings, bytevectors

(define (symbol? x) (is symbol x))
(define (char? x) (is character x))
(define (string? x) (is string x))
(define (bytevector? x) (is bytevector x))
(define (symbol=? a:symbol b:symbol) (same a b))
(define (symbol=? symbols ...) boolean)
(define (char=? a:character b:character) (same a b))
(define (char=? characters ...) boolean)
(returns boolean (character characters ...) char<? char>? char<=? char>=? char-ci=? char-ci<? char-ci>? char-ci<=?
  char-ci>=?)
(returns boolean (character) char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?)
(returns boolean (string strings ...) string=? string<? string>? string<=? string>=? string-ci=? string-ci<? string-ci>?
  string-ci<=? string-ci>=?)
(returns symbol (string) string->symbol)
(returns character (number) integer->char)
(returns character (character) char-upcase char-downcase char-foldcase)
(returns character (string number) string-ref)
(returns number (character) char->integer)
(returns number (string) string-length)
(returns number (bytevector) bytevector-length)
(returns number (bytevector number) bytevector-u8-ref)
(returns string (symbol) symbol->string)
(returns string (number [character]) make-string)
(returns string (xs ...) string)
(returns string (string [number] [number]) string-upcase string-downcase string-foldcase string-copy)
(returns string (string number [number]) substring)
(returns string (strings ...) string-append)
(returns string (list) list->string)
(returns string (bytevector [number] [number]) utf8->string)
(returns bytevector (number [number]) make-bytevector)
(returns bytevector (numbers ...) bytevector)
(returns bytevector (bytevector [number] [number]) bytevector-copy)
(returns bytevector (bytevectors ...) bytevector-append)
(returns bytevector (string [number] [number]) string->utf8)
(returns unspecified (string number character) string-set!)
(returns unspecified (string number string [number] [number]) string-copy!)
(returns unspecified (string character [number] [number]) string-fill!)
(returns unspecified (bytevector number number) bytevector-u8-set!)
(returns unspecified (bytevector number bytevector [number] [number]) bytevector-copy!)
(returns (either number #f) (character) digit-value)
(returns (list-of character) (string [number] [number]) string->list)

;;; 6.8: vectors. All items of one are in one field.

(define (vector? x) (is vector x))
(returns number (vector) vector-length)
(returns string (vector [number] [number]) vector->string)
(returns (make vector character) (string [number] [number]) string->vector)
(define (make-vector k:number) (make vector unspecified))
(define (make-vector k:number fill) (make vector fill))
(define (vector) (make vector nothing))
(define (vector x xs ...) (make vector (either x xs)))
(define (vector-ref v:vector k:number) (get item v))
(define (vector-set! v:vector k:number x) (begin (put item v x) unspecified))
(define (vector->list v:vector range:number ...) (list-of (get item v)))
(define (list->vector list) (vector-of (elements list)))
(define (vector-copy v:vector range:number ...) (vector-of (get item v)))
(define (vector-copy! to:vector at:number from:vector range:number ...) (do-maybe (put item to (get item from))))
(define (vector-append vs:vector ...) (vector-of (get item vs)))
(define (vector-fill! v:vector x range:number ...) (begin (put item v x) unspecified))

;;; 6.10: control

;; Some Schemes make a promise of a procedure.
(define (procedure? x) (either (is procedure x) (if (is promise x) #t diverge)))
(define (apply f xs ... list) (spread f xs ... (elements list)))
(define (map f lists ...) (list-of (call f (elements lists) ...)))
(define (for-each f lists ...) (do-maybe (call f (elements lists) ...)))
(define (vector-map f vs:vector ...) (vector-of (call f (get item vs) ...)))
(define (vector-for-each f vs:vector ...) (do-maybe (call f (get item vs) ...)))
(define (string-for-each f strings ...) (do-maybe (call f (begin strings character) ...)))
(define (string-map f strings ...) (begin (string-for-each f strings ...) string))
(helper (jump passed x) (begin (store passed (make box x)) diverge))
(define (call/cc f)
  (let ((passed (cell nil)))
    (either (call f (if-received
                      (either (lambda continuation () (jump passed (several)))
                              (lambda continuation (a) (jump passed a))
                              (lambda continuation (a b) (jump passed (several a b)))
                              (lambda continuation (a b c) (jump passed (several a b c)))
                              (lambda continuation (a b c d xs ...) (jump passed (several a b c d xs ...))))
                      (lambda continuation (xs ...) (jump passed (several xs ...)))))
            (get contents (load passed)))))
(alias call/cc call-with-current-continuation)
(define (values xs ...) (several xs ...))
(define (call-with-values producer consumer) (receive (call producer) consumer))
(define (dynamic-wind before thunk after) (begin (call before) (maybe (call after)) (call thunk)))

;;; 4.2.5, 4.2.6: promises and parameters

(returns boolean (x) promise?)
(define (%delay thunk) (make promise thunk))
(define (force p) (either (call (get thunk p)) (except promise p)))
(define (make-promise x) (either x (make promise (lambda delay () x))))
(define (make-parameter x)
  (let ((value (cell x)))
    (either (lambda parameter () (load value)) (lambda parameterize (new) (store value new)))))
(define (make-parameter x convert)
  (let ((value (cell (call convert x))))
    (either (lambda parameter () (load value)) (lambda parameterize (new) (store value (call convert new))))))

;;; 6.11: exceptions. Any handler may get anything that is raised.

(returns boolean (x) error-object? error? read-error? file-error?)
(define (with-exception-handler handler thunk)
  (begin (maybe (let ((answer (call handler (recall raised)))) (remember answered answer))) (call thunk)))
;; Guile's options can make it return what the handler does.
(define (with-exception-handler handler thunk options ...)
  (either (with-exception-handler handler thunk) (call handler (recall raised))))
(define (%raised) (recall raised))
(define (raise x) (begin (remember raised x) diverge))
(define (raise-continuable x) (begin (remember raised x) (recall answered)))
(define (error xs ...) (begin (remember raised (make error (maybe xs) (list-of xs))) diverge))
(define (error-object-message e) (either (get message e) unspecified))
(define (error-object-irritants e) (either (get irritants e) (any-data)))

;;; 6.12: evaluation

(returns other (xs ...) environment scheme-report-environment null-environment interaction-environment)
;; Whatever `evaluator` holds can read and assign the variables of the top level.
(define (eval xs ...) (call (remember evaluator unknown) xs ...))
(define (load xs ...) (call (remember evaluator unknown) xs ...))
(define (%closed-eval code environment) (call unknown code environment))
(define (%loaded result) (either result unspecified))
(define (%unknown) unknown)
(define (%escape x) (store unknown x))

;;; 6.13, 6.14: input, output and the system

(define (eof-object? x) (is eof x))
(define (port? x) (is port x))
(define (input-port? x) (if (is port x) boolean #f))
(alias input-port? output-port? textual-port? binary-port?)
(returns boolean (port) input-port-open? output-port-open?)
(returns boolean ([port]) char-ready? u8-ready?)
(returns boolean (string) file-exists?)
(returns port ([x]) current-input-port current-output-port current-error-port)
(returns port (string options ...) open-input-file open-binary-input-file open-output-file open-binary-output-file
  open-input-string)
(returns port () open-output-string open-output-bytevector)
(returns port (bytevector) open-input-bytevector)
(returns bytevector (port) get-output-bytevector)
(returns string (port) get-output-string)
(returns eof () eof-object)
(returns (either character eof) ([port]) read-char peek-char)
(returns (either string eof) ([port] [x]) read-line)
(returns (either string eof) (x [x]) read-string)
(returns (either number eof) ([port]) read-u8 peek-u8)
(returns (either number eof) (bytevector [port] [number] [number]) read-bytevector!)
(returns (either bytevector eof) (number [port]) read-bytevector)
(returns number () current-second current-jiffy jiffies-per-second)
(returns unspecified (port) close-port close-input-port close-output-port)
(returns unspecified (x [port]) write write-shared write-simple display)
(returns unspecified ([port]) newline flush-output-port)
(returns unspecified (character [port]) write-char)
(returns unspecified (string [port] [number] [number]) write-string)
(returns unspecified (number [port]) write-u8)
(returns unspecified (bytevector [port] [number] [number]) write-bytevector)
(returns unspecified (string) delete-file transcript-on)
(returns unspecified () transcript-off)
(returns (either (any-data) eof) ([port]) read)
(returns (list-of (make pair string string)) () get-environment-variables)
(returns (either string #f) (string) get-environment-variable)
(returns (list-of string) () command-line)
(returns (list-of symbol) () features)
(returns diverge ([x]) exit emergency-exit)
(define (call-with-port port f) (call f port))
(define (call-with-input-file name:string f options ...) (call f port))
(alias call-with-input-file call-with-output-file)
(define (with-input-from-file name:string thunk options ...) (call thunk))
(alias with-input-from-file with-output-to-file)
