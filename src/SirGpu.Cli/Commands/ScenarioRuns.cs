using SirGpu.Cli.Display;
using SirGpu.Cli.Hosting;
using SirGpu.Cli.Options;
using SirGpu.Cli.Output;
using SirGpu.Cli.Plots;
using SirGpu.Cli.Results;

namespace SirGpu.Cli.Commands;

/// <summary><c>sirgpu run --scenario</c>: the same job for each scenario, on one seed, in one table and one picture.</summary>
internal static class ScenarioRuns
{
    public static void Run(Invocation call, Model model, TrajectoryOptions options)
    {
        call.RefuseIfGiven("does not go with --scenario. Run each scenario on its own, with one --seed", [.. RunOutputs.Tables, .. LongJob.All]);
        call.RefuseIfGiven("does not go with --scenario here. Use 'sirgpu compare'", JobSettings.Measure);
        if (RunFigures.ReadKind(call) != PlotKind.Time)
        {
            throw new InputException("Scenarios are drawn over time. Leave out --plot-kind.");
        }

        IReadOnlyList<ScenarioSetting> scenarios = ScenarioOptions.Read(call, model);
        OutputFile? plot = OutputOptions.OpenPlot(call);
        TableOutput? table = OutputOptions.OpenResult(call);
        var watch = new JobWatch(call) { Jobs = scenarios.Count };
        List<Course> courses = [];
        foreach (ScenarioSetting setting in scenarios)
        {
            TrajectoryOptions own = options with { Method = setting.Method ?? options.Method, Step = setting.Step ?? options.Step, Seed = options.Seed ?? watch.Seed };
            courses.Add(RunOne(call, watch, setting.Scenario, own));
            CheckLast(call, setting, courses);
        }

        string[] names = [.. scenarios.Select(setting => setting.Scenario.Name)];
        WriteTable(table, names, courses);
        string title = options is EnsembleOptions ensemble ? $"{model.Name}: {Readable.Count(ensemble.Runs, "run")} of each scenario" : model.Name;
        plot?.Draw(ScenarioPlots.OverTime(title, TableSeries.Times(courses[0].Table), [.. names.Zip(courses, (name, course) => new Plots.Scenario(name, course.Curves))]));
        if (call.ShowsSummary)
        {
            // The infected say most about a scenario.
            HashSet<string> infected = [.. model.Definition.Infected.Select(index => model.Definition.Compartments[index].Name)];
            int shown = Math.Max(0, Array.FindLastIndex(courses[0].Curves, curve => infected.Contains(curve.Label)));
            Series[] curves = [.. names.Zip(courses, (name, course) => course.Curves[shown] with { Label = name })];
            Summaries.Print(call, title, table is not null, $"{courses[0].Curves[shown].Label}\n{Summaries.Chart(call, courses[0].Table, curves)}");
        }
    }

    private static Course RunOne(Invocation call, JobWatch watch, Scenario scenario, TrajectoryOptions options)
    {
        if (options is not EnsembleOptions ensemble)
        {
            Solution solution = watch.Run((progress, cancellation) => Engine.Solve(scenario.Model, (SolveOptions)options, progress, cancellation), each => each.Report);
            return new Course(solution.Table, TableSeries.OfSolution(solution.Table), solution.Report.Method);
        }

        EnsembleResult result = watch.Run((progress, cancellation) => Engine.RunEnsemble(scenario.Model, ensemble, progress, cancellation), each => each.Report);
        Series[] curves = TableSeries.OfEnsemble(result);
        curves = call.Has(OutputOptions.Plot) ? RunFigures.WithDeterministic(curves, scenario.Model, ensemble, result, call.Cancellation) : curves;
        return new Course(result.Table, curves, result.Report.Method);
    }

    private static void CheckLast(Invocation call, ScenarioSetting setting, List<Course> courses)
    {
        (ResultTable first, Course last) = (courses[0].Table, courses[^1]);
        if (!last.Table.Names.SequenceEqual(first.Names) || !last.Table.Column(0).SequenceEqual(first.Column(0)))
        {
            throw new InputException($"The scenario '{setting.Scenario.Name}' has other columns or times than the first. Give --track, --until and --every.");
        }

        if (setting.Step is not null && !last.Method.HasFixedStep())
        {
            call.Terminal.Warn($"dt has no effect in the scenario '{setting.Scenario.Name}', since {last.Method.Name()} has no fixed step.");
        }
    }

    private static void WriteTable(TableOutput? output, string[] names, List<Course> courses)
    {
        if (output is null)
        {
            return;
        }

        TableWriter writer = output.Begin([new OutputColumn("scenario") { Labels = names }, .. courses[0].Table.Names.Select(name => new OutputColumn(name))]);
        foreach ((int index, Course course) in courses.Index())
        {
            double[] label = [.. Enumerable.Repeat<double>(index, course.Table.RowCount)];
            writer.Write(label.Length, column => column == 0 ? label : course.Table.Column(column - 1));
        }

        writer.Complete();
    }

    private sealed record Course(ResultTable Table, Series[] Curves, Method Method);
}
