Attribute VB_Name = "Puxl"
' The Run button, and the way from this workbook to the xlwings add-in.
' The add-in is called by name. A project reference would stop every macro compiling where it is absent.
Option Explicit

Private Const ADDIN As String = "xlwings.xlam"
Private Const NO_ADDIN As String = "#PU: the xlwings add-in is not loaded. Run: puxl doctor"

Private Function HasAddin() As Boolean
    On Error Resume Next
    HasAddin = Len(Workbooks(ADDIN).Name) > 0
End Function

' The wrappers in xlwings_udfs call this, and show the error's description in the cell.
Public Function XLPy() As Object
    If Not HasAddin() Then Err.Raise vbObjectError + 513, "puxl", NO_ADDIN
    Set XLPy = Application.Run(ADDIN & "!XLPy")
End Function

' As puxl.excel.button.target_of names it.
Public Function PuxlResultsName(ByVal bookName As String) As String
    Dim dot As Long, stem As String
    dot = InStrRev(bookName, ".")
    stem = Left$(bookName, dot - 1)
    If LCase$(Right$(stem, 8)) = ".results" Then stem = Left$(stem, Len(stem) - 8) & " (rerun)"
    PuxlResultsName = stem & ".results" & Mid$(bookName, dot)
End Function

Public Sub PuxlRun()
    Dim book As Workbook
    If Not HasAddin() Then
        MsgBox NO_ADDIN, vbExclamation, "puxl"
        Exit Sub
    End If
    If ThisWorkbook.ReadOnly Or ThisWorkbook.Path = "" Then
        MsgBox "Save this workbook under a name of its own first.", vbExclamation, "puxl"
        Exit Sub
    End If
    ThisWorkbook.Save
    ' An open file cannot be replaced. Excel asks first if it has unsaved changes.
    For Each book In Workbooks
        If LCase$(book.Name) = LCase$(PuxlResultsName(ThisWorkbook.Name)) Then
            book.Close
            Exit For
        End If
    Next book
    ThisWorkbook.Activate
    Application.Run ADDIN & "!RunPython", "import puxl.excel.button as button; button.press()"
End Sub

Public Sub Auto_Open()
    Dim wasSaved As Boolean
    wasSaved = ThisWorkbook.Saved
    ' Help is a nicety: Excel for Mac has no argument help, and a hidden window refuses it.
    On Error Resume Next
    PuxlDescribeFunctions
    ThisWorkbook.Saved = wasSaved
End Sub
