//! The cubature rule of Genz and Malik (Journal of Computational and Applied
//! Mathematics 6, 1980): of degree 7, with one of degree 5 for its error.

/// The squares of the nodes' distances from the centre, in a cube from -1 to 1.
const NEAR: f64 = 9.0 / 70.0;
const FAR: f64 = 9.0 / 10.0;
const DIAGONAL: f64 = 9.0 / 19.0;

/// The rule is blind to a jump beyond its outermost nodes, so one more is put
/// this close to each face. Only the error depends on those.
pub const EDGE: f64 = 1.0 - 1e-7;

/// The share of the cube that lies beyond the outermost node on one side.
const RIM: f64 = 0.026;

/// What the rule makes of the values at its nodes.
pub struct Quadrature {
    /// The mean over the cube.
    pub mean: f64,
    pub error: f64,
    /// The axis along which the values are roughest, if that accounts for the error.
    pub axis: Option<usize>,
}

/// The rule in some dimension.
pub struct Rule {
    dimension: usize,
    /// The centre, six on each axis, four in each plane of two axes, and one towards each corner.
    pub nodes: Vec<Vec<f64>>,
}

impl Rule {
    pub fn new(dimension: usize) -> Self {
        let node = |moves: &[(usize, f64)]| {
            let mut node = vec![0.0; dimension];
            moves.iter().for_each(|&(axis, x)| node[axis] = x);
            node
        };
        let (near, far) = (NEAR.sqrt(), FAR.sqrt());
        let mut nodes = vec![node(&[])];
        for i in 0..dimension {
            nodes.extend([-near, near, -far, far, -EDGE, EDGE].map(|x| node(&[(i, x)])));
        }
        for (i, j) in (0..dimension).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let signs = [(-far, -far), (-far, far), (far, -far), (far, far)];
            nodes.extend(signs.map(|(x, y)| node(&[(i, x), (j, y)])));
        }
        for corner in 0..1usize << dimension {
            let sign = |axis: usize| if corner >> axis & 1 == 1 { 1.0 } else { -1.0 };
            nodes.push((0..dimension).map(|axis| sign(axis) * DIAGONAL.sqrt()).collect());
        }
        Self { dimension, nodes }
    }

    /// Applies it to a value for each node.
    pub fn apply(&self, values: &[f64]) -> Quadrature {
        let (n, centre) = (self.dimension as f64, values[0]);
        let (axes, rest) = values[1..].split_at(6 * self.dimension);
        let (planes, corners) = rest.split_at(rest.len() - (1 << self.dimension));
        // The weights sum to 1, so differences from the centre serve, and a constant is exact.
        let excess = |values: &[f64]| values.iter().map(|value| value - centre).sum::<f64>();
        let (mut nears, mut fars, mut hidden, mut roughest) = (0.0, 0.0, 0.0, (0, 0.0));
        for (axis, own) in axes.chunks(6).enumerate() {
            let (near, far, edge) = (excess(&own[..2]), excess(&own[2..4]), excess(&own[4..]));
            let quartic = (far / FAR - near / NEAR) / (FAR - NEAR);
            let predicted = (far / FAR + quartic * (EDGE * EDGE - FAR)) * EDGE * EDGE;
            let deviation = (edge - predicted).abs();
            (nears, fars, hidden) = (nears + near, fars + far, hidden + RIM * deviation);
            let roughness = (near - NEAR / FAR * far).abs() + deviation;
            if roughness > roughest.1 {
                roughest = (axis, roughness);
            }
        }
        let (planes, corners) = (excess(planes), excess(corners) / corners.len() as f64);
        let seventh = 2940.0 / 19683.0 * nears
            + (1820.0 - 400.0 * n) / 19683.0 * fars
            + 200.0 / 19683.0 * planes
            + 6859.0 / 19683.0 * corners;
        let fifth =
            245.0 / 486.0 * nears + (265.0 - 100.0 * n) / 1458.0 * fars + 25.0 / 729.0 * planes;
        let error = (seventh - fifth).abs() + hidden;
        Quadrature {
            mean: centre + seventh,
            error,
            axis: (roughest.1 > error).then_some(roughest.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn monomial(powers: &[i32]) -> (Quadrature, f64) {
        let rule = Rule::new(powers.len());
        let value = |node: &Vec<f64>| node.iter().zip(powers).map(|(x, &k)| x.powi(k)).product();
        let mean = |&k: &i32| if k % 2 == 0 { 1.0 / f64::from(k + 1) } else { 0.0 };
        let values: Vec<f64> = rule.nodes.iter().map(value).collect();
        (rule.apply(&values), powers.iter().map(mean).product())
    }

    #[test]
    fn it_is_exact_to_degree_seven_and_its_error_vanishes_to_degree_five() {
        for dimension in 1..=6 {
            for leading in [&[6][..], &[7], &[4], &[2, 2], &[4, 2], &[3, 2], &[2, 2, 2]] {
                if leading.len() <= dimension {
                    let mut powers = leading.to_vec();
                    powers.resize(dimension, 0);
                    let (quadrature, mean) = monomial(&powers);
                    assert!((quadrature.mean - mean).abs() < 1e-14, "{powers:?}");
                    assert!(
                        powers.iter().sum::<i32>() > 5 || quadrature.error < 1e-14,
                        "{powers:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_jump_beyond_the_outermost_node_shows_in_the_error() {
        let rule = Rule::new(2);
        let values: Vec<_> = rule.nodes.iter().map(|node| f64::from(node[1] > 0.96)).collect();
        let quadrature = rule.apply(&values);
        assert!(quadrature.error >= (quadrature.mean - 0.02).abs());
        assert_eq!(quadrature.axis, Some(1));
    }
}
