//! Reports what the checker finds: now, at run time, or not at all if a syntax error explains it.

use super::{Checker, MAX_NESTING};
use crate::diagnostic::{Code, Diagnostic, MAX_ERRORS, Severity};
use crate::ir::Fault;
use crate::manifest::{LintLevel, TypeErrors};
use crate::source::Span;
use crate::typed::{Expr, ExprKind};
use crate::types::Type;

/// How many of the latest diagnostics a new one is compared with.
const REMEMBERED: usize = 8;

impl Checker<'_> {
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let findings = &mut self.findings;
        let is_explained = findings.is_damaged(diagnostic.span) || !diagnostic.is_error() && findings.has_damage();
        // The same words twice about one line say nothing new.
        let repeats = |earlier: &Diagnostic| {
            earlier.code == diagnostic.code
                && (earlier.span == diagnostic.span
                    || earlier.message == diagnostic.message && self.sources.share_line(earlier.span, diagnostic.span))
        };
        let is_repeated = findings.diagnostics.iter().rev().take(REMEMBERED).any(repeats);
        if !is_explained && !is_repeated {
            self.error_count += usize::from(diagnostic.is_error());
            findings.diagnostics.push(diagnostic);
        }
    }

    pub(super) fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(code, span, message));
    }

    pub(super) fn lint(&mut self, level: LintLevel, mut diagnostic: Diagnostic) {
        diagnostic.severity = if level == LintLevel::Warn { Severity::Warning } else { Severity::Error };
        if level != LintLevel::Allow {
            self.report(diagnostic);
        }
    }

    /// Reports an error that a dialect may defer, and gives the expression that stands for it.
    pub(super) fn fail(&mut self, mut diagnostic: Diagnostic, operands: impl Into<Vec<Expr>>) -> Expr {
        let (span, fault) = (diagnostic.span, Fault::new(diagnostic.code, &diagnostic.message));
        if self.language.rules.type_errors == TypeErrors::Deferred && self.goal.wants_code() {
            diagnostic.severity = Severity::Warning;
            diagnostic.message += ", which stops the program if it gets here";
            self.error_count += 1;
        }
        self.report(diagnostic);
        Expr::new(ExprKind::Fail(operands.into(), Some(fault)), Type::ERROR, span)
    }

    /// Whether a suggestion would still be shown. Finding one takes time in proportion to the program.
    pub(super) fn wants_suggestions(&self) -> bool {
        self.error_count <= MAX_ERRORS
    }

    /// Notes that the program uses a feature, and says whether it may.
    pub(super) fn require(&mut self, feature: &str, span: Span) -> bool {
        self.findings.features.insert(feature.into());
        let is_enabled = self.language.is_enabled(feature);
        if !is_enabled {
            self.report(self.language.feature_off(feature, span));
        }
        is_enabled
    }

    pub(super) fn report_missing_from_manifest(&mut self, what: &str, span: Span) {
        self.report(self.language.missing_from_manifest(what, span));
    }

    pub(super) fn report_too_deep(&mut self, what: &str, span: Span) {
        let error = Diagnostic::error(Code::TooDeep, span, format!("this {what} is nested or chained too deeply"));
        self.report(error.with_hint(format!("the limit is {MAX_NESTING} levels; split it into smaller parts")));
    }

    pub(super) fn report_missing_main(&mut self, message: &str, span: Span) {
        if !self.findings.has_damage() {
            self.error(Code::BadMain, span, message);
        }
    }
}
