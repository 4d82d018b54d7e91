namespace SirGpu.Analysis;

/// <summary>Reports the reproduction numbers, and what follows from them.</summary>
internal sealed class ThresholdReport(Reproduction reproduction, AnalysisOptions options, Findings findings)
{
    private const double SameNumber = 1e-9;

    private readonly Dynamics dynamics = reproduction.Dynamics;

    public void Write()
    {
        if (reproduction.Infected.Length == 0)
        {
            findings.Note(dynamics.Model.Infected.Count == 0
                ? "The model shows no infection, so it has no R0, peak or final size. If it has one, name its compartments in a line such as 'infected E, I'."
                : "Nobody in the model can become infected, so it has no R0, peak or final size.");
            return;
        }

        if (reproduction.Basic is { } basic)
        {
            WriteNumbers(basic);
        }
        else
        {
            findings.Note("R0 and the growth rate have no meaning here: a rate has no finite slope where the number of cases is 0.");
        }

        WriteFromFinalSize();
    }

    private void WriteNumbers(NextGeneration basic)
    {
        double? r0 = basic.Number();
        findings.Add("R0", r0);
        findings.Add("R_effective", reproduction.AtStart?.Number());
        if (r0 is double number)
        {
            findings.Note($"R0 is for a wholly susceptible population ({findings.Describe(reproduction.NaiveState)}), and R_effective for the initial state.");
            WriteControl(number);
            WriteHerdImmunity(number);
        }
        else
        {
            findings.Note("Some cases never end, so R0 is infinite and there is no herd immunity.");
        }

        double growth = r0 is not null && Math.Abs(r0.Value - 1) < 1e-14 ? 0 : basic.GrowthRate();
        findings.Add("growth_rate", growth);
        findings.Add(growth > 0 ? "doubling_time" : "halving_time", Math.Log(2) / Math.Abs(growth));
        findings.Add("growth_rate_effective", reproduction.AtStart?.GrowthRate());
        WriteCaveats();
    }

    private void WriteControl(double r0)
    {
        if (reproduction.Rest is not { } rest)
        {
            findings.Note("No state was found at which births, deaths and other moves balance without infection, so R0 is for the population at the start.");
        }
        else if (!reproduction.StartsAtRest && rest.Any(value => value > 0 && double.IsFinite(value))
            && reproduction.AtRest?.Number() is double control && Math.Abs(control - r0) > SameNumber * r0)
        {
            findings.Add("R_control", control);
            findings.Note($"R_control is for the state that the model settles at without infection ({findings.Describe(rest)}). Infection can invade it if R_control exceeds 1.");
        }
    }

    private void WriteHerdImmunity(double r0)
    {
        double threshold = r0 > 1 ? 1 - (1 / r0) : 0;
        findings.Add("herd_immunity", threshold);
        if (options.Efficacy is not double efficacy)
        {
            return;
        }

        if (efficacy >= threshold)
        {
            findings.Add("vaccine_coverage", threshold == 0 ? 0 : threshold / efficacy);
        }
        else
        {
            findings.Note($"No coverage suffices: the efficacy, {Findings.Rounded(efficacy)}, is below the herd immunity threshold, {Findings.Rounded(threshold)}.");
        }
    }

    private void WriteCaveats()
    {
        if (dynamics.ChangesOverTime)
        {
            findings.Note("The model changes over time. The reproduction numbers and growth rates are those of its rates at t = 0, before any change, and are no threshold for the long run.");
        }

        if (reproduction.Importations(reproduction.GenericState()).FirstOrDefault() is { } importation)
        {
            findings.Note($"'{importation.Name}' makes cases where there is none, and R0 leaves those out. If it is a relapse, name its source in the 'infected' line.");
        }
    }

    /// <summary>Solves ln(s / s0) = R0 (s - s0 - i0) for R0.</summary>
    private void WriteFromFinalSize()
    {
        if (options.FinalSize is not double size)
        {
            return;
        }

        double before = reproduction.Naive.Sum(compartment => dynamics.Start[compartment]) / dynamics.Scale;
        double seed = reproduction.Infection.Cases(dynamics.Start) / dynamics.Scale;
        double after = 1 - size;
        if (after > before)
        {
            throw new InputException(
                $"The final size must be at least {Findings.Rounded(1 - before)}, the share not susceptible at the start. Count those in, or change the initial values.");
        }

        findings.Add("R0_from_final_size", Math.Log(before / after) / (before + seed - after));
        findings.Note("R0_from_final_size assumes one closed, evenly mixed population with lasting immunity, starting from the model's initial shares.");
    }
}
