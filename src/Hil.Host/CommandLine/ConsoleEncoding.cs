using System.Text;

namespace Hil.Host.CommandLine;

/// <summary>Windows writes in a code page, which has no place for most of the letters in a path or a name.</summary>
internal static class ConsoleEncoding
{
    /// <summary>Makes files and pipes get UTF-8, as on other systems, and a console window every letter.</summary>
    public static void UseUnicode()
    {
        if (!OperatingSystem.IsWindows())
        {
            return;
        }

        if (!Console.IsOutputRedirected || !Console.IsErrorRedirected)
        {
            // Unlike UTF-8, this leaves the window's code page as it is for the programs that come after.
            Console.OutputEncoding = Encoding.Unicode;
        }

        if (Console.IsOutputRedirected)
        {
            Console.SetOut(Utf8Writer(Console.OpenStandardOutput()));
        }

        if (Console.IsErrorRedirected)
        {
            Console.SetError(Utf8Writer(Console.OpenStandardError()));
        }
    }

    private static StreamWriter Utf8Writer(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true };
}
