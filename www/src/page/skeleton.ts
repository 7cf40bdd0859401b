// The texts of a new task: one of each part that a numeric task has. It solves as it stands.

import { DEFAULT_SETTINGS, type Work } from "../state/settings.ts";

const domain = `(define (domain my-domain)
  (:requirements :typing :fluents :action-costs)
  (:types thing)

  ; What is true or false.
  (:predicates (waiting ?t - thing)
               (done ?t - thing))

  ; What is a number.
  (:functions (energy) (total-cost))

  (:action finish
    :parameters (?t - thing)
    :precondition (and (waiting ?t)
                       (>= (energy) 1))
    :effect (and (not (waiting ?t)) (done ?t)
                 (decrease (energy) 1)
                 (increase (total-cost) 1))))
`;

const problem = `(define (problem my-problem) (:domain my-domain)
  (:objects a b - thing)
  (:init (waiting a) (waiting b)
         (= (energy) 5)
         (= (total-cost) 0))
  (:goal (and (done a) (done b)))
  (:metric minimize (total-cost)))
`;

export const SKELETON: Work = { texts: { domain, problem }, settings: DEFAULT_SETTINGS };
