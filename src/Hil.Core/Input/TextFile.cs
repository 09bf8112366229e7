using System.Text;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>The one place where the user's text files are read and written.</summary>
internal static class TextFile
{
    /// <summary>The file's text with LF line ends, whatever its encoding.</summary>
    public static string Read(string path, long maxBytes)
    {
        try
        {
            using var file = OpenShared(path);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            // A pipe has no length, so the limit is also checked while reading.
            for (var count = file.Read(buffer); count > 0; count = file.Read(buffer))
            {
                bytes.Write(buffer, 0, count);
                if ((file.CanSeek ? file.Length : bytes.Length) > maxBytes)
                {
                    throw new InputException(
                        Invariant($"{path}: the file is larger than the {maxBytes / 1e6:0.#} MB allowed.")
                    );
                }
            }

            return TextDecoder.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unreadable(path, e);
        }
    }

    /// <summary>Also opens a file that a spreadsheet holds for writing, which Windows would otherwise refuse.</summary>
    public static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    /// <summary>For a file that is too large to hold in memory.</summary>
    public static StreamReader OpenReader(string path)
    {
        try
        {
            Span<byte> mark = stackalloc byte[4];
            using (var file = File.OpenHandle(path, share: FileShare.ReadWrite))
            {
                RandomAccess.Read(file, mark, 0);
            }

            var options = new FileStreamOptions { Share = FileShare.ReadWrite };
            return new StreamReader(
                path,
                TextDecoder.EncodingOf(mark, path),
                detectEncodingFromByteOrderMarks: true,
                options
            );
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path, e);
        }
    }

    /// <summary>The refusal of a file that could not be opened or read.</summary>
    public static InputException Unreadable(string path, Exception failure)
    {
        var cause = failure switch
        {
            _ when Directory.Exists(path) => "it is a folder",
            FileNotFoundException or DirectoryNotFoundException => "there is no such file",
            _ => failure.Message.TrimEnd('.'),
        };
        return new InputException($"{path}: cannot be read: {cause}.", failure);
    }

    public static TomlSection ReadToml(string path) => TomlDocument.Parse(Read(path, TomlDocument.MaxCharacters), path);

    /// <summary>Streams text with LF line ends.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Refuses now a file that could not be written after the measurement.</summary>
    public static void RequireWritable(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InputException($"{UserText.Quote(path)} cannot be written: it must name a file.");
        }

        var trial = Invariant($"{path}.{Environment.ProcessId}.trial");
        Write(trial, "");
        File.Delete(trial);
        FileReplacement.RequirePossible(path);
    }

    public static void Write(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes beside the target and renames, so that a failure never costs the file that was there.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var temporary = Invariant($"{path}.{Environment.ProcessId}.partial");
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            using (var file = File.Create(temporary))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            FileReplacement.Replace(path, temporary);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written: {e.Message}", e);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
