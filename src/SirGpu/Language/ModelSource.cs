namespace SirGpu.Language;

/// <summary>All that a model is built from, apart from its data files' contents.</summary>
/// <param name="Name">A built-in name, or the file's name without its extension.</param>
/// <param name="File">What messages call the text.</param>
/// <param name="Text">The text in the model language.</param>
/// <param name="Folder">The full path that the text's file names are relative to.</param>
/// <param name="Files">The full paths of files that replace the labels or values of declared names.</param>
internal sealed record ModelSource(string Name, string File, string Text, string Folder, IReadOnlyDictionary<string, string> Files)
{
    /// <summary>A backslash counts as a separator everywhere, so that a model written on Windows runs on a cluster.</summary>
    public string PathOf(FileContent file) => Path.GetFullPath(file.Path.Replace('\\', '/'), Folder);
}
