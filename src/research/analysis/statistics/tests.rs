//! The expected values are from `scipy.stats` 1.17, by the function that each test names.

use super::friedman::Friedman;
use super::rank_tests::{holm, mann_whitney, sign_test, wilcoxon};
use super::samples::{five_numbers, interval};

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let is_close = |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() < 1e-8;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} against {expected:?}"
    );
}

/// As `rankdata` gives them.
fn ranks(values: &[u32]) -> Vec<f64> {
    let count = |holds: &dyn Fn(u32) -> bool| values.iter().filter(|&&other| holds(other)).count() as f64;
    values.iter().map(|&value| count(&|other| other < value) + (count(&|other| other == value) + 1.0) / 2.0).collect()
}

/// `friedmanchisquare`, and Conover's formula on `rankdata` and `t`.
#[test]
fn friedmans_test_agrees_with_scipy() {
    let blocks = [[1, 2, 3, 4], [2, 2, 5, 3], [0, 4, 4, 4], [3, 1, 6, 9], [1, 3, 2, 8], [5, 6, 9, 7]];
    let test = Friedman::test(&blocks.map(|block| ranks(&block))).unwrap();
    assert_close(
        &[test.statistic, test.p_value, test.conover(0, 1), test.conover(0, 3), test.conover(2, 3)],
        &[12.490909091, 0.0058774676511, 0.073154919785, 0.00010722328432, 0.45282370185],
    );
}

/// `wilcoxon`: exact, by all permutations where there are ties, and asymptotic for the long sample.
#[test]
fn wilcoxons_test_agrees_with_scipy() {
    let distinct = wilcoxon(&[3.0, -1.0, 4.0, 1.5, -5.0, 9.0, 2.0, 6.0, 5.5, 7.0]);
    let tied = wilcoxon(&[2.0, -2.0, 2.0, 5.0, 5.0, -1.0, 0.0, 7.0, 3.0, 3.0]);
    let long = wilcoxon(&(0..70).map(|index| f64::from(index * 37 % 23 - 8)).collect::<Vec<_>>());
    assert_close(&[distinct.p_value, tied.p_value, long.p_value], &[0.037109375, 0.03125, 0.00164570618058]);
    // The negative differences have the ranks 1 and 6, of 55 in all.
    assert_close(&[distinct.effect], &[(48.0 - 7.0) / 55.0]);
}

/// `mannwhitneyu`, by the same three methods, and without a correction for continuity.
#[test]
fn mann_and_whitneys_test_agrees_with_scipy() {
    let test = |first: &[u32], second: &[u32]| {
        let result = mann_whitney(&ranks(&[first, second].concat()), first.len());
        [result.p_value, result.effect]
    };
    assert_close(&test(&[1, 4, 2, 9, 3], &[5, 8, 7, 10, 6, 12]), &[0.0519480519481, 0.866666666667]);
    assert_close(&test(&[1, 2, 2, 3, 5], &[2, 3, 5, 5, 6, 6]), &[0.125541125541, 0.816666666667]);
    let first: Vec<u32> = (0..30).map(|index| index * 7 % 13).collect();
    let second: Vec<u32> = (0..35).map(|index| index * 5 % 17).collect();
    assert_close(&test(&first, &second), &[0.106241211317, 0.616666666667]);
}

/// `ttest_1samp`, `binomtest` and `quantile`.
#[test]
fn intervals_signs_and_quartiles_agree_with_scipy() {
    let ends = interval(&[3.0, -1.0, 4.0, 1.5, -5.0, 9.0, 2.0, 6.0, 5.5, 0.0, 7.0]).unwrap();
    assert_close(&ends, &[0.218421149876, 5.59976066831]);
    assert_close(&[sign_test(9, 2)], &[0.0654296875]);
    assert_eq!(five_numbers([7.0, 1.0, 4.0, 2.0].into_iter()), Some([1.0, 1.75, 3.0, 4.75, 7.0]));
}

/// SciPy lacks it. From the least, the p-values are multiplied by 5, 4, 3, 2 and 1, and may not fall or pass 1.
#[test]
fn holms_correction_agrees_with_its_definition() {
    assert_close(&holm(&[0.04, 0.011, 0.6, 0.01, 0.7]), &[0.12, 0.05, 1.0, 0.05, 1.0]);
}

#[test]
fn too_little_data_and_all_ties_prove_nothing() {
    assert!(Friedman::test(&[vec![1.0, 2.0]]).is_none() && Friedman::test(&[vec![1.0], vec![1.0]]).is_none());
    assert!(interval(&[1.0]).is_none());
    let p_values = [
        Friedman::test(&[vec![2.0; 3], vec![2.0; 3]]).unwrap().p_value,
        wilcoxon(&[0.0; 9]).p_value,
        mann_whitney(&[2.5; 4], 2).p_value,
        mann_whitney(&[30.5; 60], 30).p_value,
        sign_test(0, 0),
    ];
    assert_eq!(p_values, [1.0; 5]);
}
