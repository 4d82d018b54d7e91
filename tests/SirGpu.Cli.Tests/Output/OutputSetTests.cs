using System.Runtime.Versioning;
using SirGpu.Cli.Hosting;
using SirGpu.Cli.Output;

namespace SirGpu.Cli.Tests.Output;

public sealed class OutputSetTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly MemoryStream standardOutput = new();
    private readonly OutputSet outputs;

    public OutputSetTests() => outputs = new OutputSet(new Terminal(standardOutput, Stream.Null));

    public static bool IsUnix => !OperatingSystem.IsWindows();

    private string[] Names => [.. Directory.GetFileSystemEntries(folder.Root).Select(Path.GetFileName).Order()];

    public void Dispose()
    {
        outputs.Dispose();
        standardOutput.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void A_file_is_replaced_only_when_published()
    {
        string path = folder.Write("a.csv", "old");
        outputs.Open("--out", path).WriteText("new");
        Assert.Equal("old", File.ReadAllText(path));

        outputs.Publish();

        Assert.Equal("new", File.ReadAllText(path));
        Assert.Equal(["a.csv"], Names);
    }

    [Fact]
    public void An_abandoned_output_leaves_nothing_behind()
    {
        outputs.Open("--out", folder.PathOf("a.csv")).WriteText("half");
        outputs.Dispose();

        Assert.Empty(Names);
    }

    [Fact]
    public void The_draft_of_a_killed_process_is_cleared_but_a_living_one_is_kept()
    {
        string path = folder.PathOf("a.csv");
        outputs.Open("--out", path).WriteText("living");
        string living = Assert.Single(Names);
        folder.Write(Path.ChangeExtension(living, "dead.tmp"), "");

        using var second = new OutputSet(new Terminal(Stream.Null, Stream.Null));
        second.Open("--out", path);

        Assert.Equal([living], Names);
    }

    [Fact]
    public void A_name_of_the_greatest_length_can_be_written()
    {
        string name = new string('n', 251) + ".csv";
        outputs.Open("--out", folder.PathOf(name)).WriteText("x");
        outputs.Publish();

        Assert.Equal([name], Names);
    }

    [Fact]
    public void Two_outputs_cannot_share_a_file()
    {
        outputs.Open("--out", folder.PathOf("a.csv"));

        var error = Assert.Throws<InputException>(() => outputs.Open("--per-run", Path.Combine(folder.Root, ".", "a.csv")));
        Assert.Contains("--out and --per-run", error.Message, StringComparison.Ordinal);
    }

    [Fact(Skip = "Needs symbolic links.", SkipUnless = nameof(IsUnix))]
    public void An_input_is_not_overwritten_through_a_linked_folder()
    {
        outputs.Protect(folder.Write("data.csv", "data"));
        Directory.CreateSymbolicLink(folder.PathOf("here"), ".");

        var error = Assert.Throws<InputException>(() => outputs.Open("--out", folder.PathOf("here/data.csv")));
        Assert.Contains("would overwrite", error.Message, StringComparison.Ordinal);
    }

    [Fact(Skip = "Needs symbolic links and Unix permissions.", SkipUnless = nameof(IsUnix))]
    [UnsupportedOSPlatform("windows")]
    public void A_link_stays_a_link_and_its_file_keeps_its_permissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string real = folder.Write("real.csv", "old");
        File.SetUnixFileMode(real, Private);
        FileSystemInfo link = File.CreateSymbolicLink(folder.PathOf("link.csv"), "real.csv");

        outputs.Open("--out", link.FullName).WriteText("new");
        outputs.Publish();

        Assert.Equal(("real.csv", "new", Private), (new FileInfo(link.FullName).LinkTarget, File.ReadAllText(real), File.GetUnixFileMode(real)));
    }

    [Fact(Skip = "Needs symbolic links.", SkipUnless = nameof(IsUnix))]
    public void A_loop_of_links_is_refused()
    {
        File.CreateSymbolicLink(folder.PathOf("loop.csv"), "loop.csv");

        Assert.Contains("loop", Assert.Throws<InputException>(() => outputs.Open("--out", folder.PathOf("loop.csv"))).Message, StringComparison.Ordinal);
    }

    [Fact(Skip = "Needs Unix devices.", SkipUnless = nameof(IsUnix))]
    public void Devices_are_written_in_place()
    {
        Assert.True(RealPath.IsDevice(RealPath.Of("/dev/null")));
        outputs.Open("--out", "/dev/null").WriteText("dropped");
        outputs.Open("--paths", "/dev/null").WriteText("dropped too");
        outputs.Open("--per-run", "/dev/stdout").WriteText("shown");
        outputs.Publish();

        Assert.Equal("", File.ReadAllText("/dev/null"));
        Assert.Equal("shown"u8.ToArray(), standardOutput.ToArray());
    }
}
