//! User text as LaTeX for the typewriter font, using only what plain pdflatex has.

/// The letters beyond ASCII that the default font encoding can build.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                        ĆćČčĎďĚěĞğŃńŇňŒœŘřŚśŞşŠšŤťŮůŹźŽž";

/// The characters that are set in maths mode. Each entry is a character followed by its LaTeX.
const MATHS: &str = r"≥\geq ≤\leq ≠\neq ≈\approx ∼\sim ∞\infty ¬\neg ∧\wedge ∨\vee ×\times ÷\div
    ·\cdot ±\pm −- →\to ←\gets ∈\in ∅\emptyset ⊥\bot ⊤\top …\ldots ⋯\cdots ′' µ\mu
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
    λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi
    ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9";

/// Escapes text for LaTeX. A character that pdflatex cannot set shows as its code point, such as
/// `[U+78BA]`.
pub(crate) fn escape(text: &str) -> String {
    let mut tex = String::new();
    for c in text.chars() {
        match c {
            // The typewriter font has these at their ASCII codes.
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '"' => {
                tex += &format!("\\symbol{{{}}}", u32::from(c));
            }
            // The font's own tilde is an accent, and sits too high for a random assignment.
            '~' => tex += r"\makebox[0.5em]{$\sim$}",
            // Upright quotes, which also form no ligatures.
            '\'' => tex += "\\symbol{13}",
            '`' => tex += "\\symbol{18}",
            '–' | '—' => tex.push('-'),
            ' '..='~' => tex.push(c),
            _ if ACCENTED.contains(c) => tex.push(c),
            _ => match MATHS.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
                Some(maths) => tex += &format!("${maths}$"),
                None => tex += &format!("[U+{:04X}]", u32::from(c)),
            },
        }
    }
    tex
}
