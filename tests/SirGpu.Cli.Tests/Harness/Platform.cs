namespace SirGpu.Cli.Tests;

/// <summary>The conditions under which tests are skipped.</summary>
public static class Platform
{
    public const string NeedsUnix = "Needs a Unix system's signals, links, devices or shell.";

    public static bool IsUnix => !OperatingSystem.IsWindows();

    public static bool IsLinux => OperatingSystem.IsLinux();
}
