namespace SirGpu.Cli.Tests.Commands;

public class BadInputTests : FolderTests
{
    [Theory]
    [InlineData("rnu sir", "Did you mean 'run'?")]
    [InlineData("run", "run needs MODEL")]
    [InlineData("run sirr", "Did you mean")]
    [InlineData("run ~/missing.epi", "missing.epi")]
    [InlineData("run ~/bad.epi", "bad.epi:3")]
    [InlineData("run sir seir", "'seir' is not expected")]
    [InlineData("run --rnus 10 sir", "Did you mean '--runs'?")]
    [InlineData("run sir --vary beta=1,2", "It belongs to sweep")]
    [InlineData("run sir --runs --seed 1", "--runs needs a value")]
    [InlineData("run sir --runs 1 --runs 2", "more than once")]
    [InlineData("run sir --runs 0", "--runs needs a whole number")]
    [InlineData("run sir --runs 1.000", "--runs needs a whole number")]
    [InlineData("run sir --runs 1e30", "from 1 to 1099511627776")]
    [InlineData("run sir --runs 2 --seed -1", "--seed needs")]
    [InlineData("run sir --set bta=1", "Did you mean 'beta'?")]
    [InlineData("run sir --set beta", "NAME=VALUE")]
    [InlineData("run sir --set beta=1,5", "with a point")]
    [InlineData("run sir --set beta=NaN", "needs a number")]
    [InlineData("run sir --set beta=1 --set beta=2", "twice")]
    [InlineData("run sir --set I=-1", "I")]
    [InlineData("run sir --method gilespie", "Did you mean 'gillespie'?")]
    [InlineData("run sir --method rk4 --dt 0", "above 0")]
    [InlineData("run sir --until -1", "-1")]
    [InlineData("run sir --every 1e-9", "rows")]
    [InlineData("run sir --track S,,I", "empty item")]
    [InlineData("run sir --track infektion", "Did you mean 'infection'?")]
    [InlineData("run sir --quantiles 0.5", "--runs")]
    [InlineData("run sir --runs 2 --quantiles 50", "50")]
    [InlineData("run sir --runs 2 --keep 1", "--paths")]
    [InlineData("run sir --runs 2 --per-node ~/n.csv", "network")]
    [InlineData("run sir --checkpoint ~/c", "--runs")]
    [InlineData("run sir --runs 2 --wait", "--slurm")]
    [InlineData("run sir --runs 2 --seed 1 --shard 1/2", "FILE.part")]
    [InlineData("run sir --runs 2 --slurm 2 --checkpoint ~/c", "does not go with --slurm")]
    [InlineData("run sir --backend gpu", "cuda")]
    [InlineData("run sir --threads 0", "--threads")]
    [InlineData("run sir --device 0", "--backend cuda")]
    [InlineData("run sir --weight w", "--network")]
    [InlineData("run sir --plot ~/p.jpg", ".png")]
    [InlineData("run sir --plot-kind phase", "--plot")]
    [InlineData("run sir --plot ~/p.png --plot-kind phase --track I", "two columns")]
    [InlineData("run sir --runs 2 --per-run ~/r.xlsx", ".parquet")]
    [InlineData("run sir --runs 2 --per-run ~/old.csv", "both name")]
    [InlineData("run sir --runs 1e12 --per-run ~/none/r.csv", "folder does not exist")]
    [InlineData("run sir --runs 1e12 --checkpoint ~/none/c", "folder does not exist")]
    [InlineData("run sir --runs 1e12 --per-run ~/old.csv/r.csv", "Cannot write")]
    [InlineData("sweep sir", "--vary")]
    [InlineData("sweep sir --vary beta=1:2", "beta=1:2")]
    [InlineData("sweep sir --vary beta=1,2 --samples 3", "does not go with --vary")]
    [InlineData("sweep sir --vary beta=1,2 --measure I_paek", "Did you mean 'I_peak'?")]
    [InlineData("sweep sir --points ~/old.csv", "would overwrite")]
    [InlineData("sensitivity sir", "--range")]
    [InlineData("compare sir", "--scenario")]
    [InlineData("compare sir --scenario lockdown", "changes nothing")]
    [InlineData("compare sir --scenario a:beta=1 --scenario a:beta=2", "Two scenarios")]
    [InlineData("compare sir --scenario dt=1", "one method and step")]
    [InlineData("analyze sir --efficacy 90", "90")]
    [InlineData("models sier", "Did you mean")]
    [InlineData("merge ~/bad.epi", "bad.epi")]
    [InlineData("merge ~/*.part", "*.part")]
    public void Bad_input_gets_one_line_and_status_2_and_leaves_the_output_untouched(string words, string fragment)
    {
        Folder.Write("bad.epi", "parameter beta = 1\ncompartment S = 1\nloss: S -> @ bta * S\nuntil 1");
        Folder.Write("old.csv", "beta\n1\n");

        Outcome outcome = Run($"{words} --out ~/old.csv");

        outcome.Refused(fragment);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.Equal("beta\n1\n", Text("old.csv"));
        Assert.Equal(["bad.epi", "old.csv"], FileNames);
    }

    [Fact]
    public void A_failed_job_has_status_1_reports_its_seed_and_leaves_no_file()
    {
        Folder.Write("m.epi", "compartment X = 1\nbirth: -> X @ if(t < 1, 1, -1)\nuntil 2");

        Run("run ~/m.epi --runs 5 --per-run ~/r.csv --out ~/o.csv").Ended(1, "birth", "--seed");
        Assert.Equal(["m.epi"], FileNames);
    }

    [Fact]
    public void A_model_is_never_its_own_output()
    {
        Folder.Write("m.epi", Model.Load("sir").Text);

        Run("convert ~/m.epi --out ~/m.epi").Refused("would overwrite");
    }

    [Fact]
    public void Control_characters_do_not_reach_the_terminal()
    {
        Outcome outcome = Run("compare sir --scenario \u001bc:beta=1", screen: true).Succeeded();

        Assert.Contains("\\u001B", outcome.Output, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', outcome.Output + outcome.Error + Run("run sir --method \u001b[2J").Error);
    }
}
