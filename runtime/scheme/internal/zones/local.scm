;;; The choice of the zone, and what is asked of it.

(define (universal-zone second) '(0 . "UTC"))

;; The last value of TZ, and its zone.
(define known-setting 'none)
(define known-zone universal-zone)

(define (local-zone)
  (let ((setting (get-environment-variable "TZ")))
    (unless (equal? setting known-setting)
      (set! known-zone (or (named-zone (or setting "/etc/localtime")) universal-zone))
      (set! known-setting setting))
    known-zone))

(define (named-zone name)
  (cond ((string=? name "") #f)
        ((char=? (string-ref name 0) #\:) (named-zone (string-copy name 1)))
        ((char=? (string-ref name 0) #\/) (file->zone name))
        (else (or (file->zone (string-append (zone-folder) "/" name)) (rule->zone name)))))

(define (zone-folder)
  (let ((folder (get-environment-variable "TZDIR")))
    (if (member folder '(#f "")) "/usr/share/zoneinfo" folder)))

(define (local-offset second) (car ((local-zone) second)))
(define (local-abbreviation second) (cdr ((local-zone) second)))

;; The offset at which local clocks show `wall`, as seconds. A time that they skip or repeat has the
;; offset from before the change.
(define (wall-clock-offset wall)
  (let* ((zone (local-zone))
         (before (car (zone (- wall seconds-per-day))))
         (after (car (zone (+ wall seconds-per-day)))))
    (define (fits? offset) (= offset (car (zone (- wall offset)))))
    (if (or (fits? before) (not (fits? after))) before after)))
