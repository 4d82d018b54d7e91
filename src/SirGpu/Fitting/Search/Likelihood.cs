using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace SirGpu.Fitting;

/// <summary>
/// The loss as a sum over the targets. The search minimises the misfit: the sum of squares, or twice the
/// log-likelihood lost against a Poisson model that meets every count, which stays small where counts are large.
/// </summary>
internal sealed class Likelihood
{
    /// <summary>Added to a mean count, so that a count where the model has none is very unlikely but not impossible.</summary>
    private const double LeastMean = 1e-9;

    /// <summary>Residuals below this share of the data are the solver's own error, and say nothing of the noise.</summary>
    private const double Resolution = 1e-6;

    private readonly Loss loss;
    private readonly Target[] targets;
    private readonly double saturated;

    /// <summary>For each series, the part of the misfit that depends on the dispersion alone, as last computed. Threads share them, so each is replaced whole.</summary>
    private readonly KnownPart?[] dispersionParts;

    public Likelihood(Loss loss, Target[] targets, int seriesCount)
    {
        this.loss = loss;
        this.targets = targets;
        dispersionParts = new KnownPart?[loss == Loss.NegativeBinomial ? seriesCount : 0];
        saturated = loss == Loss.Squares ? 0 : targets.Sum(target =>
            target.Weight * (SpecialFunctions.GammaLn(target.Value + 1) + target.Value - (target.Value > 0 ? target.Value * Math.Log(target.Value) : 0)));
        LeastMisfit = loss == Loss.Squares
            ? Math.Max(Resolution * Resolution * targets.Sum(target => target.Weight * target.Value * target.Value), 1e-200)
            : 1;
    }

    /// <summary>The size below which differences between misfits are measured absolutely.</summary>
    public double LeastMisfit { get; }

    /// <summary>The loss that is reported.</summary>
    public double LossOf(double misfit) => loss == Loss.Squares ? misfit : (misfit / 2) + saturated;

    /// <summary>Infinite where the model failed. The dispersions are those of the negative binomial, one for each series.</summary>
    public double Misfit(ReadOnlySpan<double> means, ReadOnlySpan<double> dispersions)
    {
        double sum = 0;
        for (int i = 0; i < targets.Length; i++)
        {
            (Probe probe, double y, double weight) = targets[i];
            if (loss == Loss.Squares)
            {
                sum += weight * (y - means[i]) * (y - means[i]);
                continue;
            }

            double mean = MeanCount(means[i]);
            double spread = loss == Loss.Poisson ? mean : (y + dispersions[probe.Series]) * LogOnePlus(mean / dispersions[probe.Series]);
            sum += 2 * weight * ((y > 0 ? y * Math.Log(y / mean) : 0) - y + spread);
        }

        for (int series = 0; series < dispersionParts.Length; series++)
        {
            sum += DispersionPart(series, dispersions[series]);
        }

        return double.IsFinite(sum) ? sum : double.PositiveInfinity;
    }

    /// <summary>The misfit's expected second derivative in a target's mean. Its first derivative is this times the mean's excess.</summary>
    public double Curvature(int target, double mean, ReadOnlySpan<double> dispersions) =>
        2 * targets[target].Weight / Variance(targets[target].Probe.Series, mean, dispersions);

    /// <summary>How far the misfit may rise above its least within a confidence interval.</summary>
    public double AllowedRise(double misfit, int unknowns, double level)
    {
        if (loss == Loss.Poisson)
        {
            return Math.Pow(Normal.InvCDF(0, 1, (1 + level) / 2), 2);
        }

        // The noise is estimated from the same data, so the F test of nonlinear regression replaces chi-squared.
        int freedom = targets.Length - unknowns;
        double share = Math.Pow(StudentQuantile(level, freedom), 2) / freedom;
        return loss == Loss.Squares ? Math.Max(misfit, LeastMisfit) * share : targets.Length * Math.Log(1 + share);
    }

    /// <summary>The range in which a new observation with this mean and weight falls with the given probability.</summary>
    public Func<int, double, double, (double Lower, double Upper)> NoiseRange(double misfit, double[] dispersions, int unknowns, double level)
    {
        if (loss == Loss.Squares)
        {
            double reach = Math.Sqrt(AllowedRise(misfit, unknowns, level));
            return (_, mean, weight) => (mean - (reach / Math.Sqrt(weight)), mean + (reach / Math.Sqrt(weight)));
        }

        return (series, mean, _) =>
        {
            double dispersion = loss == Loss.Poisson ? double.PositiveInfinity : dispersions[series];
            return (CountQuantiles.Of(MeanCount(mean), dispersion, (1 - level) / 2), CountQuantiles.Of(MeanCount(mean), dispersion, (1 + level) / 2));
        };
    }

    private static double StudentQuantile(double level, int freedom) => StudentT.InvCDF(0, 1, freedom, (1 + level) / 2);

    private static double MeanCount(double mean) => Math.Max(mean, 0) + LeastMean;

    /// <summary>Kahan's form: the rounding of 1 + x cancels, which matters once it is multiplied by a large dispersion.</summary>
    private static double LogOnePlus(double x) => 1 + x is var sum && sum == 1 ? x : Math.Log(sum) * x / (sum - 1);

    private double Variance(int series, double mean, ReadOnlySpan<double> dispersions) => loss switch
    {
        Loss.Squares => 1,
        Loss.Poisson => MeanCount(mean),
        _ => MeanCount(mean) * (1 + (MeanCount(mean) / dispersions[series])),
    };

    private double DispersionPart(int series, double dispersion)
    {
        if (dispersionParts[series] is { } known && known.Dispersion == dispersion)
        {
            return known.Misfit;
        }

        (double logGamma, double log, double sum) = (SpecialFunctions.GammaLn(dispersion), Math.Log(dispersion), 0);
        foreach ((Probe probe, double y, double weight) in targets)
        {
            sum += probe.Series == series && y > 0 ? 2 * weight * (logGamma - SpecialFunctions.GammaLn(y + dispersion) + (y * log)) : 0;
        }

        dispersionParts[series] = new(dispersion, sum);
        return sum;
    }

    private sealed record KnownPart(double Dispersion, double Misfit);
}
