using System.Text;
using SirGpu.Cli.Hosting;

namespace SirGpu.Cli.Tests.Hosting;

public sealed class TerminalTests
{
    [Fact]
    public void A_latin_screen_gets_its_own_letters_and_plain_lines_while_a_pipe_gets_utf8()
    {
        using var screen = new MemoryStream();
        using var pipe = new MemoryStream();
        var terminal = new Terminal(screen, pipe) { OutputIsScreen = true, LegacyScreen = Encoding.Latin1 };

        terminal.Print("└─ Fälle");
        terminal.Note("└─ Fälle");

        Assert.Equal([.. "+- F"u8, 0xE4, .. "lle\n"u8], screen.ToArray());
        Assert.Equal("└─ Fälle\n"u8.ToArray(), pipe.ToArray());
    }
}
