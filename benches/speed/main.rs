//! The library beside the `nufast` crate, and its features beside one another, in ns for a point.
//!
//! Arguments choose sections: `cargo bench --bench speed -- matter earth`.

mod earth;
mod matter;
mod timing;

use nuexact::{AngleForm, Constants, MassOrdering, Model, Options, Parameter};

fn main() -> nuexact::Result<()> {
    nuexact::set_threads(1)?;
    println!("ns for a point, on one thread with {}", nuexact::instruction_set()?);
    matter::run()?;
    earth::run()
}

fn log_spaced(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|k| low * (high / low).powf(k as f64 / (count - 1) as f64)).collect()
}

fn standard() -> nuexact::Result<Model> {
    let mut model = Model::new(3, Constants::Standard)?;
    model.set_nufit40(MassOrdering::Normal)?;
    Ok(model)
}

fn with_sterile() -> nuexact::Result<Model> {
    let ([a, b, c], [delta], [solar, atmospheric]) = MassOrdering::Normal.nufit40();
    let (angles, splittings) = ([a, b, c, 0.1, 0.1, 0.0], [solar, atmospheric, 1.0]);
    let mut model = Model::new(4, Constants::Standard)?;
    model.set_mixing(&angles, &[delta, 0.0, 0.0], &splittings, AngleForm::SinSquared)?;
    Ok(model)
}

fn with_six_derivatives() -> nuexact::Result<Options> {
    use Parameter::{Angle, Phase, Splitting};
    let mut options = Options::new();
    for parameter in
        [Angle(0, 1), Angle(0, 2), Angle(1, 2), Phase(0, 2), Splitting(1), Splitting(2)]
    {
        options.add_derivative(parameter)?;
    }
    Ok(options)
}
