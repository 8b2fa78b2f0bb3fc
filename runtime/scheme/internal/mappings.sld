;;; Both libraries of SRFI 146, which are written as one.

(define-library (internal mappings)
  (export alist->hashmap alist->hashmap! alist->mapping alist->mapping! alist->mapping/ordered
          alist->mapping/ordered! hashmap hashmap->alist hashmap-adjoin hashmap-adjoin! hashmap-any?
          hashmap-comparator hashmap-contains? hashmap-copy hashmap-count hashmap-delete
          hashmap-delete! hashmap-delete-all hashmap-delete-all! hashmap-difference
          hashmap-difference! hashmap-disjoint? hashmap-empty? hashmap-entries hashmap-every?
          hashmap-filter hashmap-filter! hashmap-find hashmap-fold hashmap-for-each hashmap-intern
          hashmap-intern! hashmap-intersection hashmap-intersection! hashmap-key-comparator
          hashmap-keys hashmap-map hashmap-map->list hashmap-partition hashmap-partition!
          hashmap-pop hashmap-pop! hashmap-ref hashmap-ref/default hashmap-remove hashmap-remove!
          hashmap-replace hashmap-replace! hashmap-search hashmap-search! hashmap-set hashmap-set!
          hashmap-size hashmap-unfold hashmap-union hashmap-union! hashmap-update hashmap-update!
          hashmap-update!/default hashmap-update/default hashmap-values hashmap-xor hashmap-xor!
          hashmap<=? hashmap<? hashmap=? hashmap>=? hashmap>? hashmap? make-hashmap-comparator
          make-mapping-comparator mapping mapping->alist mapping-adjoin mapping-adjoin! mapping-any?
          mapping-catenate mapping-catenate! mapping-comparator mapping-contains? mapping-copy
          mapping-count mapping-delete mapping-delete! mapping-delete-all mapping-delete-all!
          mapping-difference mapping-difference! mapping-disjoint? mapping-empty? mapping-entries
          mapping-every? mapping-filter mapping-filter! mapping-find mapping-fold
          mapping-fold/reverse mapping-for-each mapping-intern mapping-intern! mapping-intersection
          mapping-intersection! mapping-key-comparator mapping-key-predecessor mapping-key-successor
          mapping-keys mapping-map mapping-map->list mapping-map/monotone mapping-map/monotone!
          mapping-max-entry mapping-max-key mapping-max-value mapping-min-entry mapping-min-key
          mapping-min-value mapping-partition mapping-partition! mapping-pop mapping-pop!
          mapping-range< mapping-range<! mapping-range<= mapping-range<=! mapping-range=
          mapping-range=! mapping-range> mapping-range>! mapping-range>= mapping-range>=!
          mapping-ref mapping-ref/default mapping-remove mapping-remove! mapping-replace
          mapping-replace! mapping-search mapping-search! mapping-set mapping-set! mapping-size
          mapping-split mapping-split! mapping-unfold mapping-unfold/ordered mapping-union
          mapping-union! mapping-update mapping-update! mapping-update!/default
          mapping-update/default mapping-values mapping-xor mapping-xor! mapping/ordered mapping<=?
          mapping<? mapping=? mapping>=? mapping>? mapping?)
  (import (scheme base) (only (srfi 1) car+cdr filter fold) (srfi 128)
          (only (core comparators) comparator-compare comparator-equality)
          (internal dictionaries) (internal dictionaries trees))
  (include "mappings/common.scm" "mappings/combining.scm" "mappings/ordered.scm"))
