using MathNet.Numerics.LinearAlgebra;

namespace SirGpu.Analysis;

/// <summary>
/// The equations of the infected, linearised as dx/dt = (F - V) x, where F makes new cases and V moves and ends them
/// (van den Driessche and Watmough, 2002).
/// </summary>
internal sealed class NextGeneration
{
    private const double Few = 1e-80;
    private const double Fewer = 1e-100;

    /// <summary>A stay this many times longer than the shortest is taken for a singular matrix's rounding.</summary>
    private const double LongestStay = 1e13;

    private readonly Matrix<double> f;
    private readonly Matrix<double> v;

    private NextGeneration(Dynamics dynamics, Infection infection, int[] infected, Dictionary<int, Slope[]> slopes)
    {
        Slopes = slopes;
        f = dynamics.Jacobian(infected, compartment => slopes[compartment], IsNewCase);
        v = -dynamics.Jacobian(infected, compartment => slopes[compartment], (k, amount) => !IsNewCase(k, amount));

        bool IsNewCase(int k, Models.Amount amount) => amount.Count > 0 && infection.NewInfections.Contains(k);
    }

    /// <summary>The slopes by each infected compartment.</summary>
    public IReadOnlyDictionary<int, Slope[]> Slopes { get; }

    /// <summary>For the first few cases in a state. Null if some rate is not proportional to them, nor smaller.</summary>
    public static NextGeneration? At(Dynamics dynamics, Infection infection, int[] infected, double[] state) =>
        SlopesAtZero(dynamics, infected, infection.Cleared(state)) is { } slopes ? new NextGeneration(dynamics, infection, infected, slopes) : null;

    /// <summary>
    /// For the cases that there are at the start. They count in the population's size, and each transition runs at
    /// its true rate per case, so that infections grow exactly if the number exceeds 1.
    /// </summary>
    public static NextGeneration? AtStart(Dynamics dynamics, Infection infection, int[] infected)
    {
        Dynamics held = dynamics.WithFixedDenominators();
        double[] cleared = infection.Cleared(dynamics.Start);
        if (SlopesAtZero(held, infected, cleared) is not { } slopes)
        {
            return null;
        }

        double[] actual = [.. held.Rates(dynamics.Start).Zip(held.Rates(cleared), (with, without) => with - without)];
        double[] linear = new double[actual.Length];
        foreach (int compartment in infected)
        {
            Array.ForEach(slopes[compartment], slope => linear[slope.Transition] += slope.Value * dynamics.Start[compartment]);
        }

        return new NextGeneration(dynamics, infection, infected, slopes.ToDictionary(column => column.Key, column => Array.ConvertAll(column.Value, Corrected)));

        Slope Corrected(Slope slope) =>
            linear[slope.Transition] == 0 ? slope : slope with { Value = slope.Value * (actual[slope.Transition] / linear[slope.Transition]) };
    }

    /// <summary>Whether every case ends under these transfers, which is to say that the time spent in each stage is finite.</summary>
    public static bool CasesEnd(Matrix<double> transfers)
    {
        double fastest = transfers.InfinityNorm();
        return transfers.Solve(Vector<double>.Build.Dense(transfers.RowCount, 1)).ForAll(stay => stay > 0 && stay * fastest < LongestStay);
    }

    /// <summary>The spectral radius of F V⁻¹, or null if cases never end.</summary>
    public double? Number()
    {
        if (!CasesEnd(v))
        {
            return null;
        }

        // Only the stages that new cases enter give eigenvalues other than 0.
        Matrix<double> generation = f * v.Inverse();
        int[] entered = [.. Enumerable.Range(0, f.RowCount).Where(row => f.Row(row).Exists(value => value != 0))];
        return entered.Length == 0
            ? 0
            : Spectrum.Of(Matrix<double>.Build.Dense(entered.Length, entered.Length, (row, column) => generation[entered[row], entered[column]])).Max(value => value.Magnitude);
    }

    public double GrowthRate() => Spectrum.Of(f - v).Max(value => value.Real);

    /// <summary>The rate at which cases typically move on or, if none ever does, at which they arise.</summary>
    public double Pace() => v.Diagonal().Where(rate => rate > 0).DefaultIfEmpty(f.InfinityNorm()).Min();

    /// <summary>
    /// Taken just above zero, so that a switch or a kink at zero counts from the right side. A slope that still moves
    /// there has the limit 0 if it shrinks (I^2), and none if it grows (sqrt(I)).
    /// </summary>
    private static Dictionary<int, Slope[]>? SlopesAtZero(Dynamics dynamics, int[] infected, double[] cleared)
    {
        (double[] near, double[] nearer) = ([.. cleared], [.. cleared]);
        Array.ForEach(infected, compartment => (near[compartment], nearer[compartment]) = (Few, Fewer));
        var slopes = infected.ToDictionary(
            compartment => compartment,
            compartment => dynamics.Slopes(compartment, near)
                .Zip(dynamics.Slopes(compartment, nearer), (first, second) => second with { Value = Limit(first.Value, second.Value) })
                .ToArray());
        return slopes.Values.All(column => column.All(slope => double.IsFinite(slope.Value))) ? slopes : null;

        static double Limit(double first, double second) =>
            Math.Abs(first - second) <= 1e-9 * Math.Abs(second) ? second : Math.Abs(second) < Math.Abs(first) ? 0 : double.NaN;
    }
}
