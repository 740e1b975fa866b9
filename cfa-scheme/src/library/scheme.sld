;;; The libraries of R7RS. In a built-in library, a name that is not imported has its standard meaning.
;;; There is also this:
;;;
;;;   (re-export set ...)    a declaration that exports all of these import sets
;;;   (partial)              a declaration that the real library has further names, which are then `?`
;;;   (procedures file)      an import set with all that `file.scm` defines

(define-library (scheme base)
  (export _ ... => else and begin case cond cond-expand define define-record-type define-syntax define-values do guard if
    include include-ci lambda let let* let*-values let-syntax let-values letrec letrec* letrec-syntax or parameterize
    quasiquote quote set! syntax-error syntax-rules unless unquote unquote-splicing when
    eq? equal? eqv? not boolean? boolean=?
    * + - / < <= = > >= abs ceiling complex? denominator even? exact exact-integer-sqrt exact-integer? exact? expt floor
    floor-quotient floor-remainder floor/ gcd inexact inexact? integer? lcm max min modulo negative? number->string number?
    numerator odd? positive? quotient rational? rationalize real? remainder round square string->number truncate
    truncate-quotient truncate-remainder truncate/ zero?
    append assoc assq assv caar cadr car cdar cddr cdr cons length list list-copy list-ref list-set! list-tail list?
    make-list member memq memv null? pair? reverse set-car! set-cdr!
    string->symbol symbol->string symbol=? symbol? char->integer char<=? char<? char=? char>=? char>? char? integer->char
    list->string make-string string string->list string->utf8 string->vector string-append string-copy string-copy!
    string-fill! string-length string-ref string-set! string<=? string<? string=? string>=? string>? string? substring
    list->vector make-vector vector vector->list vector->string vector-append vector-copy vector-copy! vector-fill!
    vector-length vector-ref vector-set! vector?
    bytevector bytevector-append bytevector-copy bytevector-copy! bytevector-length bytevector-u8-ref bytevector-u8-set!
    bytevector? make-bytevector utf8->string
    apply call-with-current-continuation call-with-values call/cc dynamic-wind for-each make-parameter map procedure?
    string-for-each string-map values vector-for-each vector-map
    error error-object-irritants error-object-message error-object? file-error? raise raise-continuable read-error?
    with-exception-handler
    binary-port? call-with-port char-ready? close-input-port close-output-port close-port current-error-port
    current-input-port current-output-port eof-object eof-object? features flush-output-port get-output-bytevector
    get-output-string input-port-open? input-port? newline open-input-bytevector open-input-string open-output-bytevector
    open-output-string output-port-open? output-port? peek-char peek-u8 port? read-bytevector read-bytevector! read-char
    read-line read-string read-u8 textual-port? u8-ready? write-bytevector write-char write-string write-u8))

(define-library (scheme case-lambda) (export case-lambda))

(define-library (scheme char)
  (export char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase char-foldcase
    char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace? digit-value string-ci<=? string-ci<?
    string-ci=? string-ci>=? string-ci>? string-downcase string-foldcase string-upcase))

(define-library (scheme complex) (export angle imag-part magnitude make-polar make-rectangular real-part))

(define-library (scheme cxr)
  (export caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
    cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))

(define-library (scheme eval) (export environment eval))

(define-library (scheme file)
  (export call-with-input-file call-with-output-file delete-file file-exists? open-binary-input-file
    open-binary-output-file open-input-file open-output-file with-input-from-file with-output-to-file))

(define-library (scheme inexact) (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))
(define-library (scheme lazy) (export delay delay-force force make-promise promise?))
(define-library (scheme load) (export load))

(define-library (scheme process-context)
  (export command-line emergency-exit exit get-environment-variable get-environment-variables))

(define-library (scheme read) (export read))
(define-library (scheme repl) (export interaction-environment))
(define-library (scheme time) (export current-jiffy current-second jiffies-per-second))
(define-library (scheme write) (export display write write-shared write-simple))

(define-library (scheme r5rs)
  (re-export (scheme complex) (scheme cxr)
    (only (scheme base) _ ... => else and begin case cond define define-syntax do if lambda let let* let-syntax letrec
      letrec-syntax or quasiquote quote set! syntax-rules unquote unquote-splicing eq? equal? eqv? not boolean?
      * + - / < <= = > >= abs ceiling complex? denominator even? exact? expt floor gcd inexact? integer? lcm max min modulo
      negative? number->string number? numerator odd? positive? quotient rational? rationalize real? remainder round
      string->number truncate zero? append assoc assq assv caar cadr car cdar cddr cdr cons length list list-ref list-tail
      list? member memq memv null? pair? reverse set-car! set-cdr! string->symbol symbol->string symbol? char->integer
      char<=? char<? char=? char>=? char>? char? integer->char list->string make-string string string->list string-append
      string-copy string-fill! string-length string-ref string-set! string<=? string<? string=? string>=? string>? string?
      substring list->vector make-vector vector vector->list vector-fill! vector-length vector-ref vector-set! vector?
      apply call-with-current-continuation call-with-values dynamic-wind for-each map procedure? values char-ready?
      close-input-port close-output-port current-input-port current-output-port eof-object? input-port? newline
      output-port? peek-char read-char write-char)
    (except (scheme char) char-foldcase digit-value string-downcase string-foldcase string-upcase)
    (except (scheme file) delete-file file-exists? open-binary-input-file open-binary-output-file)
    (except (scheme inexact) finite? infinite? nan?))
  (export delay display eval exact->inexact force inexact->exact interaction-environment load null-environment read
    scheme-report-environment write))
